/*
 * Preloaded into a program, this holds up its calls on the files under $STALL_PATH, for as long as
 * someone has a lock on the file $STALL_GATE. A call that has to wait adds a byte to that file.
 */
#undef _FORTIFY_SOURCE
#undef _FILE_OFFSET_BITS
#undef _TIME_BITS

#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <unistd.h>

#define NEXT(name) ((__typeof__(name) *)dlsym(RTLD_NEXT, #name))

static void pass_path(const char *path)
{
	const char *stalled = getenv("STALL_PATH");
	int saved = errno;

	if (!stalled || strncmp(path, stalled, strlen(stalled)) != 0)
		return;

	int gate = (int)syscall(SYS_openat, AT_FDCWD, getenv("STALL_GATE"), O_WRONLY | O_APPEND);

	if (flock(gate, LOCK_SH | LOCK_NB) < 0) {
		syscall(SYS_write, gate, ".", 1);
		while (flock(gate, LOCK_SH) < 0 && errno == EINTR)
			continue;
	}
	syscall(SYS_close, gate);
	errno = saved;
}

static void pass_fd(int fd)
{
	char link[32];
	char path[PATH_MAX] = "";
	int saved = errno;

	snprintf(link, sizeof(link), "/proc/self/fd/%d", fd);
	if (readlink(link, path, sizeof(path) - 1) > 0)
		pass_path(path);
	errno = saved;
}

static void pass_at(int directory, const char *path)
{
	if (path[0] == '/')
		pass_path(path);
	else
		pass_fd(directory);
}

#define STALL(type, name, parameters, arguments, pass) \
	type name parameters                           \
	{                                              \
		static __typeof__(name) *next;         \
                                                       \
		if (!next)                             \
			next = NEXT(name);             \
		pass;                                  \
		return next arguments;                 \
	}

/* clang-format off */
/* NOLINTBEGIN(readability-inconsistent-declaration-parameter-name) */
STALL(ssize_t, write, (int fd, const void *data, size_t size), (fd, data, size), pass_fd(fd))
STALL(int, fsync, (int fd), (fd), pass_fd(fd))
STALL(int, close, (int fd), (fd), pass_fd(fd))
STALL(int, fstat64, (int fd, struct stat64 *out), (fd, out), pass_fd(fd))
STALL(int, access, (const char *path, int mode), (path, mode), pass_path(path))
STALL(int, mkdir, (const char *path, mode_t mode), (path, mode), pass_path(path))
STALL(int, rename, (const char *from, const char *to), (from, to), pass_path(to))
STALL(int, renameat, (int from_at, const char *from, int to_at, const char *to),
      (from_at, from, to_at, to), pass_at(to_at, to))

int open64(const char *path, int flags, ...)
{
	va_list more;

	va_start(more, flags);
	mode_t mode = flags & O_CREAT ? va_arg(more, mode_t) : 0;
	va_end(more);
	return openat64(AT_FDCWD, path, flags, mode);
}

int openat64(int at, const char *path, int flags, ...)
{
	va_list more;

	va_start(more, flags);
	mode_t mode = flags & O_CREAT ? va_arg(more, mode_t) : 0;
	va_end(more);
	pass_at(at, path);
	return NEXT(openat64)(at, path, flags, mode);
}
/* NOLINTEND(readability-inconsistent-declaration-parameter-name) */
/* clang-format on */
