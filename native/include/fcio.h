/* daqio's libfcio: reads and writes FCIO, with the interface of FlashCam's C library.
 *
 * Unless it says otherwise, a function returns 0 for success and a negative value for failure, and a null argument is
 * a failure. The cause goes to stderr (see FCIODebug). One thread at a time may use a stream.
 *
 * A peer is a path, - (standard input or output), or one of the others that bufio.h lists. A timeout is in ms: 0 does
 * not wait, and -1 has no limit. Reading - always blocks. `buffer` is the size of the write buffer in KiB, or 0 for the
 * default. */
#ifndef DAQIO_FCIO_H
#define DAQIO_FCIO_H

#include <stddef.h>

#ifdef __cplusplus
extern "C" {
#endif
#pragma GCC visibility push(default)

#define FCIOMaxChannels 2400
#define FCIOMaxSamples 32768
#define FCIOMaxPulses (FCIOMaxChannels * 11000)
#define FCIOTraceBufferLength (672 * (FCIOMaxSamples + 2))
#define FCIOMaxDWords FCIOTraceBufferLength

typedef enum {
  FCIOConfig = 1,
  FCIOCalib = 2, /* retired */
  FCIOEvent = 3,
  FCIOStatus = 4,
  FCIORecEvent = 5,
  FCIOSparseEvent = 6,
  FCIOEventHeader = 7,
  FCIOFSPConfig = 8,
  FCIOFSPEvent = 9,
  FCIOFSPStatus = 10
} FCIOTag;

/* A tmio_stream*, so every function of tmio.h takes it too. */
typedef void* FCIOStream;

typedef struct {
  __extension__ union {
    int streamid;
    int telid; /* the name in older programs */
  };
  int adcs;         /* traces 0 to adcs - 1 */
  int triggers;     /* the traces after those */
  int eventsamples; /* in each trace */
  int adcbits;
  int sumlength;   /* of the FPGA's integrator */
  int blprecision; /* the stored baseline is this many times the real one */
  int mastercards;
  int triggercards;
  int adccards;
  int gps;
  unsigned int tracemap[FCIOMaxChannels]; /* card address << 16 | card channel */
} fcio_config;

/* Holds an Event, a SparseEvent or an EventHeader. The last two change only the rows in trace_list. */
typedef struct {
  int type;
  float pulser;
  int timeoffset[10];  /* from the card's clock to Unix time: seconds, microseconds, whole seconds for GPS, ... */
  int deadregion[10];  /* PPS and ticks of a dead window's start and stop, max ticks, first trace, count of traces */
  int timestamp[10];   /* event number, PPS count, ticks of 4 ns, ticks at the last PPS, trigger mask */
  int timeoffset_size; /* entries past these three counts are not this record's */
  int timestamp_size;
  int deadregion_size;
  int num_traces;
  unsigned short trace_list[FCIOMaxChannels];
  unsigned short* trace[FCIOMaxChannels];       /* a row's samples */
  unsigned short* theader[FCIOMaxChannels];     /* a row's start: the FPGA's baseline and energy */
  unsigned short traces[FCIOTraceBufferLength]; /* row i starts at i * (eventsamples + 2) */
} fcio_event;

typedef struct {
  int type;
  float pulser;
  int timeoffset[10];
  int deadregion[10];
  int timestamp[10];
  int timeoffset_size;
  int timestamp_size;
  int deadregion_size;
  int totalpulses;
  int channel_pulses[FCIOMaxChannels]; /* the next three arrays hold one channel's pulses after another's */
  int flags[FCIOMaxPulses];
  float times[FCIOMaxPulses];
  float amplitudes[FCIOMaxPulses];
} fcio_recevent;

typedef struct {
  unsigned int reqid, status, eventno, pps, ticks, maxticks, numenv, numctilinks, numlinks, dummy;
  unsigned int totalerrors, enverrors, ctierrors, linkerrors;
  unsigned int othererrors[5];
  int environment[16];          /* numenv are in use */
  unsigned int ctilinks[4];     /* numctilinks are in use */
  unsigned int linkstates[256]; /* numlinks are in use */
} card_status;

typedef struct {
  int status; /* 1 if no card has errors */
  int statustime[10];
  int cards;
  int size; /* of one card's status in the stream, in bytes */
  card_status data[256];
} fcio_status;

/* The latest record of each kind. For writing, a program may calloc one and fill it. */
typedef struct {
  void* ptmio; /* its FCIOStream */
  int magic;
  fcio_config config;
  fcio_event event;
  fcio_status status;
  fcio_recevent recevent;
} FCIOData;

/* Sets what goes to stderr (0 nothing, 1 errors, 2 warnings and the default, 3 connections, 4 every record), and
 * returns the level before. */
int FCIODebug(int level);

/* Records */

/* Opens a peer for reading and checks its protocol header. Null on failure. */
FCIOData* FCIOOpen(const char* name, int timeout, int buffer);
/* Closes the stream and frees `x`. */
int FCIOClose(FCIOData* x);
FCIOStream FCIOStreamHandle(FCIOData* x);
/* Returns the next record's tag, or 0 at a timeout or the end, after which it may be called again. It fills `x` for
 * tags 1 and 3 to 7; the frames of other records are left to FCIORead. It never waits at the end of a file: to follow a
 * growing file, call FCIOWaitMessage first. */
int FCIOGetRecord(FCIOData* x);

/* Each writes one record and flushes. If a count in it is out of range, nothing is written. */
int FCIOPutConfig(FCIOStream output, FCIOData* input);
int FCIOPutStatus(FCIOStream output, FCIOData* input);
int FCIOPutEvent(FCIOStream output, FCIOData* input);
int FCIOPutSparseEvent(FCIOStream output, FCIOData* input);
int FCIOPutEventHeader(FCIOStream output, FCIOData* input);
int FCIOPutRecEvent(FCIOStream output, FCIOData* input);
/* One of the six above, or 1 for any other tag. */
int FCIOPutRecord(FCIOStream output, FCIOData* input, int tag);

/* Streams and frames */

/* `direction` is 'r' or 'w'. Writing empties a file, and sends the protocol header. A TCP stream then carries records
 * in both directions. Null on failure. */
FCIOStream FCIOConnect(const char* name, int direction, int timeout, int buffer);
/* Flushes, closes and frees the stream, also when it fails. */
int FCIODisconnect(FCIOStream x);
int FCIOFlush(FCIOStream x);
/* Sets the timeout and returns the one before. */
int FCIOTimeout(FCIOStream x, int timeout_ms);

/* Starts a record. Tags run from 1 to 1000000000. */
int FCIOWriteMessage(FCIOStream x, int tag);
/* Writes a frame of a record and returns its size. With a negative size it writes nothing and returns 0. */
int FCIOWrite(FCIOStream x, int size, void* data);
/* Skips to the next record and returns its tag, or 0 at a timeout or the end. */
int FCIOReadMessage(FCIOStream x);
/* Copies up to `size` bytes of the next frame and returns the size of all of it: -2 if a tag is next, -1 on failure. */
int FCIORead(FCIOStream x, int size, void* data);
/* Flushes, skips frames until a tag is next, and returns 1. At the end of a file it waits for the file to grow. Returns
 * 0 at the timeout, and -1 on failure or if the peer has closed. */
int FCIOWaitMessage(FCIOStream x, int tmo);

/* These give the value of a write macro an address. */
static inline int daqio_write_int(FCIOStream daqio_stream, int daqio_value) {
  return FCIOWrite(daqio_stream, sizeof daqio_value, &daqio_value);
}
static inline int daqio_write_float(FCIOStream daqio_stream, float daqio_value) {
  return FCIOWrite(daqio_stream, sizeof daqio_value, &daqio_value);
}

#define FCIOReadInt(x, i) FCIORead((x), sizeof(int), &(i))
#define FCIOReadFloat(x, f) FCIORead((x), sizeof(float), &(f))
#define FCIOReadInts(x, n, p) FCIORead((x), (int)(n) * (int)sizeof(int), (void*)(p))
#define FCIOReadFloats(x, n, p) FCIORead((x), (int)(n) * (int)sizeof(float), (void*)(p))
#define FCIOReadUShorts(x, n, p) FCIORead((x), (int)(n) * (int)sizeof(unsigned short), (void*)(p))
/* As in FlashCam's library, these two are whole statements, because programs call them with and without a semicolon.
 * A program that uses them inside an expression must define DAQIO_WRITE_EXPRESSIONS before it includes this file. */
#ifdef DAQIO_WRITE_EXPRESSIONS
#define FCIOWriteInt(x, i) daqio_write_int((x), (int)(i))
#define FCIOWriteFloat(x, f) daqio_write_float((x), (float)(f))
#else
#define FCIOWriteInt(x, i) daqio_write_int((x), (int)(i));
#define FCIOWriteFloat(x, f) daqio_write_float((x), (float)(f));
#endif
#define FCIOWriteInts(x, n, p) FCIOWrite((x), (int)(n) * (int)sizeof(int), (void*)(p))
#define FCIOWriteFloats(x, n, p) FCIOWrite((x), (int)(n) * (int)sizeof(float), (void*)(p))
#define FCIOWriteUShorts(x, n, p) FCIOWrite((x), (int)(n) * (int)sizeof(unsigned short), (void*)(p))

/* The state reader, which keeps earlier records */

/* The latest record of each kind at one point of a stream. A pointer is null until such a record has come. */
typedef struct {
  fcio_config* config;
  fcio_event* event;
  fcio_status* status;
  fcio_recevent* recevent;
  int last_tag;
} FCIOState;

/* Each array is a ring of max_states entries, and its cur_ field is the entry that is filled next. */
typedef struct {
  FCIOStream stream;
  int nrecords; /* the states made so far */
  int max_states;
  int cur_state;
  FCIOState* states;
  unsigned int selected_tags; /* bit n for tag n; a tag above 31 is never selected */
  int timeout;
  int nconfigs;
  int nevents;
  int nstatuses;
  int nrecevents;
  int cur_config;
  int cur_event;
  int cur_status;
  int cur_recevent;
  fcio_config* configs;
  fcio_event* events;
  fcio_status* statuses;
  fcio_recevent* recevents;
} FCIOStateReader;

/* Opens a peer, and keeps the current state and `depth` earlier ones. At the end of a file, the reader waits up to the
 * timeout for the file to grow. Null on failure. */
FCIOStateReader* FCIOCreateStateReader(const char* peer, int timeout, int buffer, unsigned int depth);
int FCIODestroyStateReader(FCIOStateReader* reader);
/* Tags 1 to 31, or 0 for all, as at first. A deselected record is read, but makes no state. */
int FCIOSelectStateTag(FCIOStateReader* reader, int tag);
int FCIODeselectStateTag(FCIOStateReader* reader, int tag);
/* The current state for offset 0, a kept one for a negative offset, or the state after reading `offset` selected
 * records. If there is none it returns null, and sets *timedout (which may be null) to 1 for a timeout or a file's
 * end, 2 if only deselected records came, and 0 for a failure or a closed peer. */
FCIOState* FCIOGetState(FCIOStateReader* reader, int offset, int* timedout);
FCIOState* FCIOGetNextState(FCIOStateReader* reader, int* timedout);
/* Writes a record from a state. Tag 0 stands for its last_tag. Returns -2 for a tag that FCIOPutRecord lacks. */
int FCIOPutState(FCIOStream output, FCIOState* state, int tag);

#pragma GCC visibility pop
#ifdef __cplusplus
}
#endif

#endif
