smartdisplayctl_SOURCES += \
	tools/ctl/doctor/diagnosis.c tools/ctl/doctor/diagnosis.h \
	tools/ctl/doctor/doctor.c \
	tools/ctl/doctor/plan.c tools/ctl/doctor/plan.h \
	tools/ctl/doctor/recording.c tools/ctl/doctor/recording.h \
	tools/ctl/doctor/scan.c \
	tools/ctl/doctor/starting_config.c tools/ctl/doctor/starting_config.h \
	tools/ctl/doctor/survey.c tools/ctl/doctor/survey.h
