/* What the C tests share. Each runs in a folder of its own, so file names are plain. */
#pragma once

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "fcio.h"
#include "fcio_utils.h"
#include "time_utils.h"

#define CHECK(condition) ((condition) ? (void)0 : fail(__FILE__, __LINE__, #condition))
#define EQUAL(actual, expected) check_equal(__FILE__, __LINE__, #actual, (long long)(actual), (long long)(expected))
#define COUNT(array) (sizeof(array) / sizeof *(array))

void fail(const char* file, int line, const char* text);
void check_equal(const char* file, int line, const char* text, long long actual, long long expected);

/* The tags that have a struct, in an order that makes a valid stream. */
extern const int struct_tags[6];

/* The one FCIOData that tests write from, with every record filled for this shape. `seed` changes all the values. */
FCIOData* sample(int adcs, int triggers, int samples, int seed);
/* Checks that `got` has the record that `sent` was written as. */
void check_record(const FCIOState* got, const FCIOData* sent, int tag);
FCIOState state_of(FCIOData* data);
/* Reads the next record and checks it. */
void expect_record(FCIOData* input, const FCIOData* sent, int tag);

/* Writes one record of each of struct_tags to a new stream. */
void write_all(const char* peer, FCIOData* data);
/* The caller frees the bytes. */
char* read_file(const char* path, size_t* size);
/* `mode` is fopen's. */
void write_file(const char* path, const char* mode, const void* bytes, size_t size);

/* Sends stderr to a file, and then returns what came. The text lasts until the next capture. */
void capture_stderr(void);
const char* captured(void);

void test_layout(void);
void test_records(void);
void test_frames(void);
void test_bad_input(void);
void test_misuse(void);
void test_states(void);
void test_memory(void);
void test_peers(void);
void test_utils(void);
