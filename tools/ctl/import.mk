smartdisplayctl_SOURCES += tools/ctl/print_config.c tools/ctl/print_config.h
smartdisplayctl_LDADD += $(ARCHIVE_LIBS)
