libcore_a_SOURCES += \
	lib/drivers/smart/touch/echo.c \
	lib/drivers/smart/touch/internal.h \
	lib/drivers/smart/touch/pending.c \
	lib/drivers/smart/touch/poll.c \
	lib/drivers/smart/touch/preset.c \
	lib/drivers/smart/touch/press.c \
	lib/drivers/smart/touch/pushed.c \
	lib/drivers/smart/touch/recent.c lib/drivers/smart/touch/recent.h \
	lib/drivers/smart/touch/touch.c lib/drivers/smart/touch/touch.h \
	lib/drivers/smart/touch/trial.c
