libcore_a_SOURCES += \
	lib/screen/actions.c lib/screen/actions.h \
	lib/screen/add.c lib/screen/add.h \
	lib/screen/age.c lib/screen/age.h \
	lib/screen/alarm_page.c lib/screen/alarm_page.h \
	lib/screen/alarms.c lib/screen/alarms.h \
	lib/screen/beeps.c \
	lib/screen/button.c \
	lib/screen/captions.c \
	lib/screen/change.c \
	lib/screen/command.c lib/screen/command.h \
	lib/screen/conditions.c lib/screen/conditions.h \
	lib/screen/contact.h \
	lib/screen/dialog.c lib/screen/dialog.h \
	lib/screen/edit.c lib/screen/edit.h \
	lib/screen/entities.c lib/screen/entities.h \
	lib/screen/entity_list.c lib/screen/entity_list.h \
	lib/screen/expectation.c \
	lib/screen/gallery.c lib/screen/gallery.h \
	lib/screen/gallery_page.c lib/screen/gallery_page.h \
	lib/screen/gallery_plan.c lib/screen/gallery_plan.h \
	lib/screen/guards.c lib/screen/guards.h \
	lib/screen/idle.c \
	lib/screen/internal.h \
	lib/screen/item_state.c \
	lib/screen/keypad.c lib/screen/keypad.h \
	lib/screen/layouts.c \
	lib/screen/message.c lib/screen/message.h \
	lib/screen/notice.c lib/screen/notice.h \
	lib/screen/notification.c \
	lib/screen/overlay.c lib/screen/overlay.h \
	lib/screen/panel.h \
	lib/screen/persist.h \
	lib/screen/pin.c lib/screen/pin.h \
	lib/screen/publish.c lib/screen/publish.h \
	lib/screen/question.c \
	lib/screen/reading.c lib/screen/reading.h \
	lib/screen/reading_save.c \
	lib/screen/request.c lib/screen/request.h \
	lib/screen/review.c lib/screen/review.h \
	lib/screen/rules.c lib/screen/rules.h \
	lib/screen/saved.c lib/screen/saved.h \
	lib/screen/screen.c lib/screen/screen.h \
	lib/screen/source.c \
	lib/screen/touch.c \
	lib/screen/typing.c lib/screen/typing.h \
	lib/screen/view.c
