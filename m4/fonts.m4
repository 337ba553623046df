dnl The fonts that are compiled into the drivers of the drawn panels: X11's public-domain "fixed".
AC_PROG_AWK
AC_ARG_VAR([PCF2BDF], [the program that converts PCF fonts to BDF])
AC_CHECK_PROG([PCF2BDF], [pcf2bdf], [pcf2bdf])
AS_IF([test -z "$PCF2BDF"], [AC_MSG_ERROR([pcf2bdf is missing (Debian package: pcf2bdf)])])

AC_ARG_WITH([fontdir],
	[AS_HELP_STRING([--with-fontdir=DIR],
		[where X11's fixed fonts are @<:@/usr/share/fonts/X11/misc@:>@])],
	[], [with_fontdir=/usr/share/fonts/X11/misc])
AC_SUBST([FONTDIR], [$with_fontdir])
AC_SUBST([FONTS], ["5x8 7x14 10x20"])
for font in $FONTS; do
	AS_IF([test -r "$FONTDIR/$font.pcf.gz"], [],
		[AC_MSG_ERROR([$FONTDIR/$font.pcf.gz is missing (Debian package: xfonts-base)])])
done
