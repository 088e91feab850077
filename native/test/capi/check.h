/* What the C tests share. Each runs in a folder of its own, so file names are plain. */
#pragma once

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "bufio.h"
#include "fcio.h"
#include "fcio_utils.h"
#include "time_utils.h"
#include "tmio.h"

#define CHECK(condition) ((condition) ? (void)0 : fail(__FILE__, __LINE__, #condition))
#define EQUAL(actual, expected) check_equal(__FILE__, __LINE__, #actual, (long long)(actual), (long long)(expected))
#define SAME_TEXT(actual, expected) CHECK(strcmp(actual, expected) == 0)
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

/* Sends stderr to a file, and then returns what came. The text stays valid until the next capture. */
void capture_stderr(void);
const char* captured(void);

long file_size(const char* path);
const char* memory_peer(void* block, size_t size);

/* Peers for one free port of the loopback interface, which choose_port picks anew. */
extern char listener[64], connector[64], server[64];
extern int chosen_port;
void choose_port(void);

/* Forks. The child must end with _exit, and join_child checks that its status is 0. */
int is_child(void);
void join_child(void);
/* A parent and its child take turns: wait_turn returns once the other one has called give_turn. */
void give_turn(void);
void wait_turn(void);
/* Makes standard input a new pipe, and returns its other end. */
int pipe_to_stdin(void);

void test_bufio_files(void);
void test_bufio_peers(void);
void test_bufio_locks(void);
void test_tmio_files(void);
void test_tmio_peers(void);
void test_layers(void);
void test_time(void);
void test_layout(void);
void test_records(void);
void test_frames(void);
void test_bad_input(void);
void test_misuse(void);
void test_states(void);
void test_memory(void);
void test_peers(void);
void test_utils(void);
