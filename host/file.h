/* Whole files. */
#pragma once

#include "util/buffer.h"
#include "util/error.h"

/* Appends the file to `out`, and refuses one of over `limit` bytes. Sets errno on failure too. */
bool file_read(const char *path, size_t limit, struct buffer *out, struct error *error);
/* Writes all the bytes or sets errno. Safe on a worker. */
bool file_write_all(int fd, const void *data, size_t size);
bool file_is_deleted(int fd);
/* Makes a directory and its parents, if they are not there, or sets errno. */
bool file_make_directories(const char *path);
