/* The boundary between daqio and a user's stream stage. It is plain C, so the two need not share a compiler or a C++
 * library. Stages in C++ use stage.h. */
#ifndef DAQIO_STAGE_ABI_H
#define DAQIO_STAGE_ABI_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#define DAQIO_STAGE_VERSION 1

/* The payload has no alignment, and is valid only during the call that it is passed to. */
typedef struct daqio_frame {
  const uint8_t* data;
  size_t size;
  uint16_t flags;
  uint8_t error;
  uint8_t channel;
} daqio_frame;

/* What a stage may do during one call, on that call's thread. Each function takes `call` first. */
typedef struct daqio_host {
  void* call;
  /* Sends a frame on. Its payload is copied, unless it lies within that of the accepted frame. */
  void (*send)(void* call, const daqio_frame* frame);
  /* Sets the result of `command`. */
  void (*answer)(void* call, const char* text, size_t size);
  /* Makes the call fail, with this message. */
  void (*fail)(void* call, const char* message);
} daqio_host;

/* Calls for one stage come from any thread, but never two at once. */
typedef struct daqio_stage_api {
  uint32_t version; /* DAQIO_STAGE_VERSION */
  void* (*create)(const char* options, size_t size, const daqio_host* host);
  void (*destroy)(void* stage);
  void (*accept)(void* stage, const daqio_frame* frame, const daqio_host* host);
  void (*command)(void* stage, const char* request, size_t size, const daqio_host* host);
} daqio_stage_api;

/* The one symbol that a stage's library exports. */
__attribute__((visibility("default"))) const daqio_stage_api* daqio_stage_entry(void);

#ifdef __cplusplus
}
#endif

#endif
