/* Child processes and loopback ports. */
#include <netinet/in.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include "check.h"

char listener[64], connector[64], server[64];
int chosen_port;
static int turn_socket = -1;

void choose_port(void) {
  struct sockaddr_in address = {.sin_family = AF_INET, .sin_addr = {htonl(INADDR_LOOPBACK)}};
  socklen_t size = sizeof address;
  const int fd = socket(AF_INET, SOCK_STREAM, 0);
  CHECK(bind(fd, (struct sockaddr*)&address, size) == 0 && getsockname(fd, (struct sockaddr*)&address, &size) == 0);
  close(fd);
  chosen_port = ntohs(address.sin_port);
  snprintf(listener, sizeof listener, "tcp://listen/%d/127.0.0.1", chosen_port);
  snprintf(connector, sizeof connector, "tcp://connect/%d/127.0.0.1", chosen_port);
  snprintf(server, sizeof server, "tcp://serve/%d/127.0.0.1", chosen_port);
}

int is_child(void) {
  int ends[2];
  if (turn_socket >= 0) close(turn_socket);
  EQUAL(socketpair(AF_UNIX, SOCK_STREAM, 0, ends), 0);
  const pid_t child = fork();
  CHECK(child >= 0);
  turn_socket = ends[child == 0];
  close(ends[child != 0]);
  if (child == 0) alarm(120);
  return child == 0;
}

void join_child(void) {
  int status;
  CHECK(wait(&status) > 0 && status == 0);
}

void give_turn(void) { EQUAL(write(turn_socket, "", 1), 1); }

void wait_turn(void) {
  char token;
  EQUAL(read(turn_socket, &token, 1), 1);
}

int pipe_to_stdin(void) {
  int ends[2];
  CHECK(pipe(ends) == 0 && dup2(ends[0], STDIN_FILENO) == STDIN_FILENO);
  if (ends[0] != STDIN_FILENO) close(ends[0]);
  return ends[1];
}
