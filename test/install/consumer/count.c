#include <fcio.h>
#include <stdio.h>

int main(int argc, char** argv) {
  /* This failure is an exception inside, so the library's C++ runtime must be whole. */
  if (argc != 2 || FCIOOpen("no/such/file", 0, 0)) return 2;
  FCIOData* input = FCIOOpen(argv[1], 0, 0);
  int tag, count = 0;
  while ((tag = FCIOGetRecord(input)) > 0) {
    if (tag == FCIOEvent) count += input->event.num_traces;
  }
  FCIOClose(input);
  printf("%d\n", count);
  return tag < 0;
}
