#include "host/file.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

/* Returns 0 or an errno value. */
static int read_all(int fd, size_t limit, struct buffer *out)
{
	char chunk[16384];

	for (size_t total = 0; total <= limit;) {
		ssize_t got = read(fd, chunk, sizeof(chunk));

		if (got < 0 && errno == EINTR)
			continue;
		if (got < 0)
			return errno;
		buffer_add(out, chunk, got);
		if (got == 0)
			return 0;
		total += got;
	}
	return EFBIG;
}

bool file_read(const char *path, size_t limit, struct buffer *out, struct error *error)
{
	int fd = open(path, O_RDONLY | O_CLOEXEC);
	int failure = fd < 0 ? errno : read_all(fd, limit, out);

	if (fd >= 0)
		close(fd);
	if (failure == EFBIG)
		error_set(error, ERROR_FAILED, "%s: larger than the limit of %zu bytes", path,
			  limit);
	else if (failure != 0)
		error_set(error, ERROR_FAILED, "%s: %s", path, strerror(failure));
	errno = failure;
	return failure == 0;
}

bool file_write_all(int fd, const void *data, size_t size)
{
	for (size_t done = 0; done < size;) {
		ssize_t written = write(fd, (const char *)data + done, size - done);

		if (written < 0 && errno != EINTR)
			return false;
		done += MAX(written, 0);
	}
	return true;
}

bool file_is_deleted(int fd)
{
	struct stat status;

	return fd >= 0 && fstat(fd, &status) == 0 && status.st_nlink == 0;
}

bool file_make_directories(const char *path)
{
	AUTO_FREE char *copy = xstrdup(path);

	for (char *slash = strchr(copy, '/'); slash; slash = strchr(slash + 1, '/')) {
		*slash = '\0';
		mkdir(copy, 0755);
		*slash = '/';
	}
	return mkdir(path, 0750) == 0 || errno == EEXIST;
}
