/* Runs every suite, or the one that is named. */
#include <signal.h>
#include <sys/stat.h>
#include <unistd.h>

#include "check.h"

static int saved_stderr = -1;

void fail(const char* file, int line, const char* text) {
  printf("%s:%d: failed: %s\n", file, line, text);
  exit(1);
}

void check_equal(const char* file, int line, const char* text, long long actual, long long expected) {
  if (actual == expected) return;
  printf("%s:%d: %s is %lld, not %lld\n", file, line, text, actual, expected);
  exit(1);
}

char* read_file(const char* path, size_t* size) {
  FILE* file = fopen(path, "rb");
  CHECK(file && fseek(file, 0, SEEK_END) == 0);
  *size = (size_t)ftell(file);
  rewind(file);
  char* bytes = calloc(*size + 1, 1);
  EQUAL(fread(bytes, 1, *size, file), *size);
  fclose(file);
  return bytes;
}

void write_file(const char* path, const char* mode, const void* bytes, size_t size) {
  FILE* file = fopen(path, mode);
  CHECK(file && fwrite(bytes, 1, size, file) == size && fclose(file) == 0);
}

long file_size(const char* path) {
  struct stat status;
  EQUAL(stat(path, &status), 0);
  return (long)status.st_size;
}

const char* memory_peer(void* block, size_t size) {
  static char peer[64];
  snprintf(peer, sizeof peer, "mem://%p/%zu", block, size);
  return peer;
}

void capture_stderr(void) {
  FILE* file = fopen("stderr.txt", "w");
  saved_stderr = dup(STDERR_FILENO);
  CHECK(file && dup2(fileno(file), STDERR_FILENO) >= 0 && fclose(file) == 0);
  FCIODebug(2);
}

const char* captured(void) {
  static char* text;
  size_t size;
  FCIODebug(0);
  CHECK(dup2(saved_stderr, STDERR_FILENO) >= 0 && close(saved_stderr) == 0);
  free(text);
  return text = read_file("stderr.txt", &size);
}

int main(int argc, char** argv) {
  const struct {
    const char* name;
    void (*run)(void);
  } suites[] = {{"layout", test_layout},
                {"records", test_records},
                {"frames", test_frames},
                {"bad_input", test_bad_input},
                {"misuse", test_misuse},
                {"states", test_states},
                {"memory", test_memory},
                {"peers", test_peers},
                {"utils", test_utils},
                {"bufio_files", test_bufio_files},
                {"bufio_peers", test_bufio_peers},
                {"bufio_locks", test_bufio_locks},
                {"tmio_files", test_tmio_files},
                {"tmio_peers", test_tmio_peers},
                {"layers", test_layers},
                {"time", test_time}};
  int ran = 0;
  alarm(300);
  /* The library must not rely on the program to ignore this signal. */
  signal(SIGPIPE, SIG_DFL);
  EQUAL(FCIODebug(0), 2);
  for (size_t i = 0; i < COUNT(suites); i++) {
    if (argc > 1 && strcmp(argv[1], suites[i].name) != 0) continue;
    suites[i].run();
    printf("ok %s\n", suites[i].name);
    fflush(stdout);
    ran++;
  }
  return ran == 0;
}
