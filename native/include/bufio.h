/* daqio's libfcio: buffered byte streams over files, pipes, sockets and memory, with the interface of FlashCam's bufio.
 *
 * A timeout is in ms: 0 does not wait, and -1 has no limit. One thread at a time may use a stream. */
#ifndef DAQIO_BUFIO_H
#define DAQIO_BUFIO_H

#include <stdio.h>

#ifdef __cplusplus
extern "C" {
#endif
#pragma GCC visibility push(default)

/* The default size of a stream's write buffer. */
#define BUFIO_BUFSIZE 262144

typedef enum {
  BUFIO_INVALID_TYPE = 0,
  BUFIO_SOCKET = 1,
  BUFIO_FILE = 2,
  BUFIO_LOCKEDFILE = 3,
  BUFIO_PIPE = 4,          /* standard input or output */
  BUFIO_FIFO = 5,          /* a named pipe */
  BUFIO_LISTEN_SOCKET = 6, /* tcp://serve, until it has a client */
  BUFIO_MEM = 7
} bufio_stream_type;

/* Why a call last fell short. A call that succeeds leaves the status alone, and no status stops a later call. */
typedef enum {
  BUFIO_EPIPE = -1, /* an error, or a closed pipe */
  BUFIO_OKAY = 0,
  BUFIO_TIMEDOUT = 1,
  BUFIO_EOF = 2,
  BUFIO_NOSPACE = 3 /* a memory block is full */
} bufio_stream_status;

/* Only bufio_open may make one. The fields of the read lock and the input buffer, and mem_offset, stay 0. */
typedef struct {
  bufio_stream_type type;
  int status; /* a bufio_stream_status, or a negated errno */
  int mode;   /* the flags of open(2) */
  int fd;
  int has_write_lock;
  int write_lock_offset;
  int has_read_lock;
  int read_lock_offset;
  int io_timeout_ms;
  char* input_buffer_base;
  size_t input_buffer_size;
  size_t input_buffer_head;
  size_t input_buffer_tail;
  size_t input_buffer_fill;
  char* output_buffer_base;
  size_t output_buffer_size;
  size_t output_buffer_tail;
  char* mem_addr;
  size_t mem_size;
  size_t mem_offset;
} bufio_stream;

/* Opens a peer, or returns null.
 *
 *   PATH, file://PATH          r, r+, w (creates and empties) or w+ (creates, and keeps the content)
 *   lockedfile://PATH          the same, and a reader sees only what the writer has flushed
 *   -                          r or w: standard input or output, whose reads and writes always block
 *   tcp://connect/PORT[/HOST]  tries until the timeout
 *   tcp://listen/PORT[/HOST]   waits for one client
 *   tcp://serve/PORT[/HOST]    returns at once; bufio_wait takes the client
 *   udp://connect/PORT/HOST    each flush sends one datagram
 *   mem://ADDRESS/SIZE         r or w: a block of memory, as from "mem://%p/%zu"
 *
 * Sockets ignore `mode`, and both read and write. `timeout` covers only connecting. `bufsize` is the size of the write
 * buffer in bytes, or 0 for the default. Unless `info` is null, progress and errors go to stderr, after that text. */
bufio_stream* bufio_open(const char* peer, const char* mode, int timeout, int bufsize, const char* info);
/* Flushes, closes and frees the stream, but not a memory block. Returns 0, or -1 if a step failed. Null gives 0. */
int bufio_close(bufio_stream* stream);

/* Returns the number of bytes read. If that is fewer than `size`, the status says why. */
size_t bufio_read(bufio_stream* stream, void* data, size_t size);
/* Returns the number of bytes taken. If they do not fit in the buffer, the buffer and all of them are sent. */
size_t bufio_write(bufio_stream* stream, const void* data, size_t size);
/* Sends the buffer and releases the write lock. A memory stream goes back to its block's start. Returns 0 or -1. */
int bufio_flush(bufio_stream* stream);
/* Flushes, and waits until a BUFIO_FILE is on the disk. Returns 0 or -1. */
int bufio_sync(bufio_stream* stream);
/* Returns 1 once a byte can be read, 0 if none came in time, and -1 on an error or if the peer has closed. At the end
 * of a file it waits for the file to grow. */
int bufio_wait(bufio_stream* stream, int timeout);

/* Sets the timeout of reads and writes, and returns the previous one. It starts at -1 for sockets, and 0 otherwise. */
int bufio_timeout(bufio_stream* stream, int timeout);
/* A bufio_stream_type, and its name. */
int bufio_type(bufio_stream* stream);
const char* bufio_type_str(bufio_stream* stream);
/* A bufio_stream_status, and its text. */
int bufio_status(bufio_stream* stream);
const char* bufio_status_str(bufio_stream* stream);
/* Sets the status to BUFIO_OKAY, and returns 0. */
int bufio_clear_status(bufio_stream* stream);
/* The file descriptor, or -1 for memory. */
int bufio_fileno(bufio_stream* stream);
/* Gives a memory stream its next block, and returns 0. Returns 1 for another type of stream. */
int bufio_set_mem_field(bufio_stream* stream, char* address, size_t size);

#pragma GCC visibility pop
#ifdef __cplusplus
}
#endif

#endif
