libcore_a_SOURCES += \
	lib/drivers/smart/touch/internal.h \
	lib/drivers/smart/touch/pending.c \
	lib/drivers/smart/touch/poll.c \
	lib/drivers/smart/touch/preset.c \
	lib/drivers/smart/touch/pushed.c \
	lib/drivers/smart/touch/touch.c lib/drivers/smart/touch/touch.h
