/* The simulator's end of host/socket_bus.h. */
#pragma once

#include "host/loop.h"

struct socket_server;

/* Returns 0 or an errno, and may put the answer off by setting `*delay`. */
typedef int socket_server_fn(void *context, const uint8_t *message, size_t size, usec_t *delay);

/* Replaces a socket at `path`, but nothing else. */
struct socket_server *socket_server_new(struct loop *loop, const char *path,
					socket_server_fn *handle, void *context,
					struct error *error);
void socket_server_free(struct socket_server *server);
/* Sends the answers that have been put off. */
void socket_server_hurry(struct socket_server *server);
