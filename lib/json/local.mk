libcore_a_SOURCES += \
	lib/json/document.c lib/json/document.h \
	lib/json/encoding.c lib/json/encoding.h \
	lib/json/reader.c lib/json/reader.h
