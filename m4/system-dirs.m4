dnl Where the files for systemd, D-Bus and bash are installed.

dnl SYSTEM_DIR(NAME, WHAT, DEFAULT): defines --with-NAMEdir and the variable NAMEdir.
AC_DEFUN([SYSTEM_DIR], [
AC_ARG_WITH([$1dir],
	[AS_HELP_STRING([--with-$1dir=DIR], [where to install $2])],
	[AS_CASE([$withval], [/*], [], [AC_MSG_ERROR([--with-$1dir needs an absolute path])])
	$1dir=$withval],
	[$1dir='$3'])
AC_SUBST([$1dir])])

SYSTEM_DIR([systemdsystemunit], [the systemd unit], [${prefix}/lib/systemd/system])
SYSTEM_DIR([sysusers], [the sysusers.d file], [${prefix}/lib/sysusers.d])
SYSTEM_DIR([bashcompletion], [the bash completion], [${datadir}/bash-completion/completions])
dnl The system bus reads services from /usr/local, but no policies.
SYSTEM_DIR([dbuspolicy], [the D-Bus policy],
	[$(if $(filter /usr/local /usr/local/,${prefix}),/etc,${datadir})/dbus-1/system.d])
