libcore_a_SOURCES += \
	lib/json/brackets.c lib/json/brackets.h \
	lib/json/document.c lib/json/document.h \
	lib/json/encoding.c lib/json/encoding.h \
	lib/json/field.c lib/json/field.h \
	lib/json/fingerprint.c lib/json/fingerprint.h \
	lib/json/foreign.c lib/json/foreign.h \
	lib/json/lines.c lib/json/lines.h \
	lib/json/reader.c lib/json/reader.h \
	lib/json/report.c lib/json/report.h
