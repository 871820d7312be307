ACLOCAL_AMFLAGS = -I .build-aux

AM_CPPFLAGS = -D_GNU_SOURCE -I$(top_srcdir) -I$(top_srcdir)/lib -I$(top_srcdir)/tests
AM_CPPFLAGS += $(XML_CFLAGS) $(ARCHIVE_CFLAGS) $(PICTURE_CFLAGS) $(SQLITE_CFLAGS) $(NETTLE_CFLAGS) $(HTTPD_CFLAGS) $(CMOCKA_CFLAGS)

# Fused multiply-adds are off so that every processor rounds alike.
AM_CFLAGS = -std=c11 -pthread -fPIC -fvisibility=hidden -ffp-contract=off -fno-math-errno
AM_CFLAGS += -Wall -Wextra -Wshadow -Wconversion -Wno-sign-conversion -Wvla -Wformat=2 -Wundef -Wwrite-strings
AM_CFLAGS += -Wstrict-prototypes -Wmissing-prototypes -Wold-style-definition -Wpointer-arith
if WERROR
AM_CFLAGS += -Werror
endif
AM_LDFLAGS =
ARFLAGS = cr
if SANITIZERS
AM_CFLAGS += -fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all -fno-omit-frame-pointer
# Recent kernels may load a position-independent program into the addresses that older sanitizers reserve.
AM_LDFLAGS += -no-pie $(SANITIZER_LDFLAGS)
endif

bin_PROGRAMS =
check_PROGRAMS =
noinst_LIBRARIES =
dist_pkgdata_DATA =
dist_man_MANS =
EXTRA_DIST =

include lib/Makemodule.am
include db/Makemodule.am
include filters/Makemodule.am
include tests/Makemodule.am
include man/Makemodule.am
include contrib/Makemodule.am
