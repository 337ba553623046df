/* A log of frames in the format of `candump -l`, which canplayer and Wireshark read. */
#pragma once

#include <stdio.h>

#include "canopen/msg.h"
#include "util/error.h"

/* All zero, it records nothing. */
struct recording {
	FILE *file;
	const char *path;
	const char *interface;
	int failure; /* the errno of the first write that failed */
};

bool recording_open(struct recording *recording, const char *path, const char *interface,
		    struct error *error);
void recording_add(struct recording *recording, const struct can_msg *msg);
/* Fails if any frame was lost. */
bool recording_close(struct recording *recording, struct error *error);
