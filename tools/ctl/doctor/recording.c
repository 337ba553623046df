#include "tools/ctl/doctor/recording.h"

#include <errno.h>
#include <string.h>

static bool fail(const struct recording *recording, int cause, struct error *error)
{
	return error_set(error, ERROR_FAILED, "cannot write %s: %s", recording->path,
			 strerror(cause));
}

bool recording_open(struct recording *recording, const char *path, const char *interface,
		    struct error *error)
{
	*recording = (struct recording){ fopen(path, "we"), path, interface, 0 };
	if (!recording->file)
		return fail(recording, errno, error);
	/* Whatever ends the program, the frames so far are there. */
	setlinebuf(recording->file);
	return true;
}

void recording_add(struct recording *recording, const struct can_msg *msg)
{
	char data[2 * sizeof(msg->data) + 1] = "";
	struct timespec now;

	if (!recording->file || recording->failure)
		return;
	for (size_t i = 0; i < msg->length; i++)
		snprintf(&data[2 * i], 3, "%02X", msg->data[i]);
	clock_gettime(CLOCK_REALTIME, &now);
	if (fprintf(recording->file, "(%010lld.%06ld) %s %03X#%s\n", (long long)now.tv_sec,
		    (long)now.tv_nsec / 1000, recording->interface, msg->id, data) < 0)
		recording->failure = errno;
}

bool recording_close(struct recording *recording, struct error *error)
{
	if (recording->file && fclose(recording->file) != 0 && !recording->failure)
		recording->failure = errno;
	recording->file = NULL;
	return !recording->failure || fail(recording, recording->failure, error);
}
