libcore_a_SOURCES += lib/screen/model.c
