AC_PREREQ([2.69])
AC_INIT([bladepipe], [0.1.0])
AC_CONFIG_SRCDIR([lib/bladepipe.h])
AC_CONFIG_AUX_DIR([.build-aux])
AC_CONFIG_MACRO_DIRS([.build-aux])
AM_INIT_AUTOMAKE([foreign no-define subdir-objects tar-ustar -Wall])
AM_SILENT_RULES([yes])

AC_PROG_CC
AM_PROG_AR
LT_INIT([disable-static])

AC_CHECK_TYPE([unsigned __int128], [], [AC_MSG_ERROR([a 64-bit GCC or Clang is needed])])
AC_SEARCH_LIBS([cos], [m])
AC_SEARCH_LIBS([pthread_create], [pthread])
AC_SEARCH_LIBS([dlopen], [dl])

PKG_CHECK_MODULES([XML], [libxml-2.0 >= 2.9])
PKG_CHECK_MODULES([OPENBLAS], [openblas])
PKG_CHECK_MODULES([ARCHIVE], [libarchive >= 3.3])
PKG_CHECK_MODULES([SQLITE], [sqlite3 >= 3.38])
PKG_CHECK_MODULES([NETTLE], [nettle >= 3.1])
PKG_CHECK_MODULES([HTTPD], [libmicrohttpd >= 0.9.71])
AC_ARG_WITH([three], [AS_HELP_STRING([--with-three=DIR], [where blade-studio finds three.js @<:@/usr/share/javascript/three@:>@])],
  [], [with_three=/usr/share/javascript/three])
AC_DEFINE_UNQUOTED([BP_THREE_DIR], ["$with_three"])
PKG_CHECK_MODULES([CMOCKA], [cmocka], [], [AC_MSG_WARN([make check needs cmocka])])
PKG_INSTALLDIR

# BP_SONAME(PREFIX, LIBRARY, FUNCTION, MACRO): a heavy library is loaded when first needed, by the name that the linker
# would have recorded.
AC_DEFUN([BP_SONAME], [
  AC_CACHE_CHECK([for the run-time name of $2], [bp_cv_$2_soname], [
    bp_libs=$LIBS
    LIBS="$$1_LIBS $LIBS"
    AC_LINK_IFELSE([AC_LANG_CALL([], [$3])],
      [bp_cv_$2_soname=`$OBJDUMP -p conftest$EXEEXT | $AWK '/NEEDED.*$2/ { print $NF }'`])
    LIBS=$bp_libs])
  AS_IF([test -z "$bp_cv_$2_soname"], [AC_MSG_ERROR([a shared $2 with $3 is needed])])
  AC_DEFINE_UNQUOTED([$4], ["$bp_cv_$2_soname"])])

BP_SONAME([XML], [libxml2], [xmlInitParser], [BP_XML_SONAME])
BP_SONAME([OPENBLAS], [libopenblas], [dgbsv_], [BP_LAPACK_SONAME])
BP_SONAME([ARCHIVE], [libarchive], [archive_read_new], [BP_ARCHIVE_SONAME])
BP_SONAME([SQLITE], [libsqlite3], [sqlite3_open_v2], [BP_SQLITE_SONAME])
BP_SONAME([NETTLE], [libnettle], [nettle_sha256_init], [BP_NETTLE_SONAME])

# model-plot loads libpng and FreeType; only their headers are needed here.
PKG_CHECK_MODULES([PICTURE], [libpng >= 1.6.22 freetype2])

AC_ARG_ENABLE([werror], [AS_HELP_STRING([--enable-werror], [make warnings errors])])
AM_CONDITIONAL([WERROR], [test "$enable_werror" = yes])
AC_ARG_ENABLE([sanitizers], [AS_HELP_STRING([--enable-sanitizers], [build with AddressSanitizer and UBSan])])
AM_CONDITIONAL([SANITIZERS], [test "$enable_sanitizers" = yes])

# BP_TRY_LDFLAGS(FLAGS): adds them to SANITIZER_LDFLAGS if a program links with them.
AC_DEFUN([BP_TRY_LDFLAGS], [
  bp_ldflags=$LDFLAGS
  LDFLAGS="$LDFLAGS $SANITIZER_LDFLAGS $1"
  AC_LINK_IFELSE([AC_LANG_PROGRAM], [SANITIZER_LDFLAGS="$SANITIZER_LDFLAGS $1"])
  LDFLAGS=$bp_ldflags])

# Sanitized programs start in two thirds of the time with the run-time library inside them, and gold links them sooner.
AS_IF([test "$enable_sanitizers" = yes], [
  BP_TRY_LDFLAGS([-fsanitize=address,undefined -static-libasan -static-libubsan])
  BP_TRY_LDFLAGS([-fuse-ld=gold])])
AC_SUBST([SANITIZER_LDFLAGS])

AC_CONFIG_FILES([Makefile lib/bladepipe.pc])
AC_OUTPUT
