/* Preloaded into a program, this makes its wall clock say the Unix time in the file $WALL_CLOCK. */
#undef _FORTIFY_SOURCE
#undef _FILE_OFFSET_BITS
#undef _TIME_BITS

#include <fcntl.h>
#include <stdlib.h>
#include <sys/syscall.h>
#include <time.h>
#include <unistd.h>

int clock_gettime(clockid_t clock_id, struct timespec *tp)
{
	const char *path = getenv("WALL_CLOCK");
	char text[32] = "";

	if (clock_id != CLOCK_REALTIME || !path)
		return (int)syscall(SYS_clock_gettime, clock_id, tp);

	long file = syscall(SYS_openat, AT_FDCWD, path, O_RDONLY | O_CLOEXEC);

	syscall(SYS_read, file, text, sizeof(text) - 1);
	syscall(SYS_close, file);
	*tp = (struct timespec){ .tv_sec = strtol(text, NULL, 10) };
	return 0;
}
