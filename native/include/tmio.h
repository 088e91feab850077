/* daqio's libfcio: streams of tags and frames, with the interface of FlashCam's tmio.
 *
 * A stream starts with a header that names its protocol. A message is a tag, followed by any number of frames of bytes.
 * Peers are those of bufio.h. A timeout is in ms: 0 does not wait, and -1 has no limit. Every FCIOStream is a
 * tmio_stream* with the protocol FlashCamV1. One thread at a time may use a stream. */
#ifndef DAQIO_TMIO_H
#define DAQIO_TMIO_H

#ifdef __cplusplus
extern "C" {
#endif
#pragma GCC visibility push(default)

#define TMIO_PROTOCOL_SIZE 64
#define TMIO_MAX_TAG 1000000000
#define TMIO_PROTOCOL_TAG (-1000000001)
#define TMIO_DEFAULT_TIMEOUT (-1)
#define TMIO_SKIPBUF_SIZE 1024
#define TMIO_WRITING 1

/* A negative status is final: reads and writes give -1 until the stream is opened again. */
typedef enum {
  TMIO_OKAY = 0,
  TMIO_ENOTCONN = -1,
  TMIO_EREAD = -2,
  TMIO_EWRITE = -3,
  TMIO_EFLUSH = -4,
  TMIO_ETIMEDOUT = -5,  /* a timeout or the end of the input came inside a frame */
  TMIO_EHANDSHAKE = -6, /* a header is missing or truncated */
  TMIO_EPROTO = -7      /* a header names another protocol */
} tmio_stream_status;

/* Locked files, named pipes and memory have type 0, and work all the same. */
typedef enum { TMIO_INVALID_TYPE = 0, TMIO_FILE = 1, TMIO_SOCKET = 2, TMIO_PIPE = 3 } tmio_stream_type;

/* Only tmio_init and FCIOConnect may make one. Programs may read all of it. */
typedef struct {
  void* f; /* its bufio_stream, or null while it is closed */
  int debug;
  int protocol_timeout;
  int hasbufferedheader; /* a tag has been seen, and not yet returned */
  int bufferedheader;    /* that tag, negated */
  int mustflush;
  int state; /* TMIO_WRITING once a tag was written */
  tmio_stream_status status;
  tmio_stream_type type;
  int iobufsize; /* in bytes; 0 for the default */
  char protocol[TMIO_PROTOCOL_SIZE];
  char stream_protocol[TMIO_PROTOCOL_SIZE];
  char skipbuf[TMIO_SKIPBUF_SIZE]; /* unused */
  int flushes;
  int tagwrites;
  int tagreads;
  int datawrites;
  int datareads;
  int datashorts;  /* frames that were shorter than the room for them */
  int datatruncs;  /* frames that were longer */
  int datazero;    /* always 0 */
  int datamissing; /* tags that stood where a frame was asked for */
  int dataskipped;
  int tagsskipped; /* always 0 */
  unsigned long byteswritten;
  unsigned long bytesread;
  unsigned long bytesskipped;
} tmio_stream;

/* Makes a closed stream, or returns null. A reader accepts each protocol name that begins with `protocol`, of which 63
 * characters count. `timeout` is for reads and writes. `bufkb` is the size of the write buffer in KiB, or 0 for the
 * default. `debug` sets what goes to stderr: 0 nothing, 1 errors, 2 connections, 3 every tag. */
tmio_stream* tmio_init(const char* protocol, int timeout, int bufkb, int debug);
/* Each closes what was open and opens a peer. The first sends the header, and the second checks it. They return the
 * tmio_stream_type, or -1. */
int tmio_create(tmio_stream* stream, const char* peer, int connect_timeout);
int tmio_open(tmio_stream* stream, const char* peer, int connect_timeout);
/* Each flushes, closes and zeroes the counters, and returns 0. The second also frees the stream. */
int tmio_close(tmio_stream* stream);
int tmio_delete(tmio_stream* stream);

/* Starts a message. Tags run from 1 to TMIO_MAX_TAG. Returns 0 or -1. */
int tmio_write_tag(tmio_stream* stream, int tag);
/* Writes a frame and returns its size, or -1. A tag must come first. A negative size writes nothing and gives 0. */
int tmio_write_data(tmio_stream* stream, void* data, int size);
/* As bufio_flush and bufio_sync. */
int tmio_flush(tmio_stream* stream);
int tmio_sync(tmio_stream* stream);

/* Skips frames and returns the next tag. Returns 0 at a timeout or the end between frames, after which the stream still
 * works, and -1 on failure or for a closed pipe. */
int tmio_read_tag(tmio_stream* stream);
/* Copies up to `size` bytes of the next frame, drops the rest, and returns the size of the whole frame. Returns -2 if a
 * tag is next or `size` is negative, and -1 on failure, which includes a timeout and the end. */
int tmio_read_data(tmio_stream* stream, void* data, int size);
/* Flushes, and skips frames until a tag is next. Returns 1 then, 0 at the timeout, and -1 on failure or if the peer has
 * closed. At the end of a file it waits for the file to grow. */
int tmio_wait(tmio_stream* stream, int timeout);

/* Sets the timeout of reads and writes, and returns the previous one. */
int tmio_timeout(tmio_stream* stream, int timeout);
/* A tmio_stream_status, and its text. */
int tmio_status(tmio_stream* stream);
const char* tmio_status_str(tmio_stream* stream);
/* A tmio_stream_type. */
int tmio_type(tmio_stream* stream);
/* The name that tmio_init was given. */
const char* tmio_protocol(tmio_stream* stream);
/* The name in the latest header that was read, even if it was refused. */
const char* tmio_stream_protocol(tmio_stream* stream);
/* The stream's bufio_stream. */
void* tmio_stream_handle(tmio_stream* stream);
/* Prints the counters to stderr, and returns 0. */
int tmio_monitor(tmio_stream* stream);

#pragma GCC visibility pop
#ifdef __cplusplus
}
#endif

#endif
