/* daqio's libfcio: byte counts, memory peers and record sizes. */
#ifndef DAQIO_FCIO_UTILS_H
#define DAQIO_FCIO_UTILS_H

#include "fcio.h"

#ifdef __cplusplus
extern "C" {
#endif
#pragma GCC visibility push(default)

/* The bytes that each record takes in a stream. */
typedef struct {
  size_t protocol;
  size_t config;
  size_t event;
  size_t sparseevent;
  size_t eventheader;
  size_t status;
  size_t fspconfig;
  size_t fspevent;
  size_t fspstatus;
} FCIORecordSizes;

/* The bytes written ('w'), read ('r') or skipped ('s') since the stream was opened, minus `offset`. 0 on failure. */
size_t FCIOStreamBytes(FCIOStream stream, int direction, size_t offset);
/* The bytes written to the stream since the last call. A null stream starts the count afresh, and gives 0. */
size_t FCIOWrittenBytes(FCIOStream stream);
/* Gives a mem:// stream its next block. Returns 1 for any other kind of stream. */
int FCIOSetMemField(FCIOStream stream, void* address, size_t size);
/* Such as "FCIOEvent"; "EOF" for 0, and "ERROR" for what is not an FCIOTag. */
const char* FCIOTagStr(int tag);

/* All four fill the first six fields. A record that a state lacks has size 0. */
void FCIOMeasureRecordSizes(FCIOData* data, FCIORecordSizes* sizes);
void FCIOCalculateRecordSizes(FCIOData* data, FCIORecordSizes* sizes);
void FCIOStateMeasureRecordSizes(FCIOState* state, FCIORecordSizes* sizes);
void FCIOStateCalculateRecordSizes(FCIOState* state, FCIORecordSizes* sizes);
/* Prints to stderr. */
void FCIOPrintRecordSizes(FCIORecordSizes sizes);

#pragma GCC visibility pop
#ifdef __cplusplus
}
#endif

#endif
