bin_PROGRAMS += smartdisplayctl
smartdisplayctl_SOURCES = \
	tools/ctl/command.c tools/ctl/command.h \
	tools/ctl/commands.h \
	tools/ctl/main.c \
	tools/ctl/output.c tools/ctl/output.h
smartdisplayctl_LDADD = $(HOST_LIBS) $(SYSTEMD_LIBS)

include tools/ctl/doctor.mk
