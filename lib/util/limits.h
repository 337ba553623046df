/* Bounds on everything a user can send or configure. docs/limits.md lists them. */
#pragma once

#define MAX_FILE_BYTES ((size_t)8 * 1024 * 1024)
#define MAX_PAYLOAD_BYTES ((size_t)1024 * 1024)
#define MAX_NESTING 32
#define MAX_JSON_VALUES 500000
#define MAX_JSON_OBJECTS 100000 /* one takes several times the memory of another value */
#define MAX_ERRORS 100		/* that are reported for one file */
#define MAX_DISPLAYS 256
#define MAX_PAGES 256
#define MAX_ITEMS 4096 /* in one display */
#define MAX_SLOTS 64
#define BASIC_SLOTS 10	/* that every Smart Display has, and that its PDOs reach */
#define MAX_SIDE 4095	/* of an item or a font, in pixels */
#define MAX_STYLES 256	/* of one type */
#define MAX_ACTIONS 16	/* for one kind of touch on one item */
#define MAX_ROW 8	/* cards under one caption */
#define MAX_CHOICES 128 /* the options of a select */
#define MAX_RULES 1024	/* of one display, as are the next two */
#define MAX_ALARMS 256
#define MAX_CONDITION_SOURCES 1024
#define MAX_CONDITION_PARTS 64
#define MAX_CONDITION_DEPTH 8
#define MIN_PIN_LENGTH 4
#define MAX_PIN_LENGTH 12
#define MAX_ENTITIES 200 /* on one display */
#define MAX_NAME_LENGTH 32
#define MAX_TEXT_BYTES 255
#define MAX_DECIMALS 9
#define MAX_TOPIC_BYTES 512
#define MAX_REFRESH_SECONDS 86400
#define MAX_BEEPS 8
#define MAX_NOTIFICATIONS 8
#define MAX_NOTIFICATION_LINES 10
#define MAX_NOTIFICATION_ID_BYTES 64
