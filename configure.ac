AC_PREREQ([2.69])
AC_INIT([staymodal], [0.1.0])
AC_CONFIG_SRCDIR([oma/welch/welch.c])
AC_CONFIG_AUX_DIR([build-aux])
AC_CONFIG_MACRO_DIRS([m4])
AC_CONFIG_HEADERS([config.h])
AM_INIT_AUTOMAKE([foreign subdir-objects tar-ustar -Wall -Wno-portability])
AM_SILENT_RULES([yes])

m4_ifndef([LT_INIT], [m4_fatal([libtool is missing: install the package libtool])])
m4_ifndef([PKG_PREREQ], [m4_fatal([pkg-config is missing: install the package pkg-config])])

AC_CHECK_PROGS([any_compiler], [gcc cc clang])
AS_IF([test -z "$CC$any_compiler"], [SM_MISSING([A C compiler], [gcc])])
AC_PROG_CC
AM_PROG_AR
LT_INIT
PKG_PROG_PKG_CONFIG
AS_IF([test -z "$PKG_CONFIG"], [SM_MISSING([pkg-config], [pkg-config])])

AC_OPENMP
AS_IF([test "$ac_cv_prog_c_openmp" = unsupported],
      [SM_MISSING([OpenMP], [gcc, or libomp-dev for clang])])
AC_SEARCH_LIBS([cos], [m])
AC_SEARCH_LIBS([pthread_once], [pthread])

SM_REQUIRE_MODULE([FFTW], [fftw3], [libfftw3-dev])
SM_REQUIRE_MODULE([LAPACKE], [lapacke], [liblapacke-dev])
SM_REQUIRE_MODULE([GSL], [gsl >= 2.5], [libgsl-dev])
SM_REQUIRE_MODULE([JANSSON], [jansson >= 2.11], [libjansson-dev])
SM_REQUIRE_MODULE([INIH], [inih], [libinih-dev])
SM_REQUIRE_MODULE([ZLIB], [zlib], [zlib1g-dev])

SM_OPTIONAL_MODULE([MATIO], [matio], [matio >= 1.5.17], [libmatio-dev], [MAT files])
SM_OPTIONAL_MODULE([SNDFILE], [sndfile], [sndfile >= 1.0.26], [libsndfile1-dev], [WAV files])
AC_ARG_ENABLE([late-loading],
  [AS_HELP_STRING([--disable-late-loading], [link matio and libsndfile, which slows every start])])
AC_SEARCH_LIBS([dlopen], [dl])
SM_LOAD_LATE([MATIO], [libmatio], [Mat_Open])
SM_LOAD_LATE([SNDFILE], [libsndfile], [sf_open])

dnl LAPACKE's module names no BLAS, and GSL's names its own slow one.
AC_SEARCH_LIBS([cblas_dgemm], [openblas cblas blas], [],
               [sm_missing_packages="$sm_missing_packages libopenblas-dev"])
AC_CHECK_FUNCS([openblas_set_num_threads blas_thread_shutdown_])
GSL_LIBS=$(echo "$GSL_LIBS" | sed 's/-lgslcblas//')

dnl SUNDIALS has no pkg-config file. Version 7 adds a core library, and may be built with MPI.
SM_REQUIRE_CVODE([libsundials-dev])
SM_SUM_UP_MISSING

AC_CHECK_PROG([have_gnuplot], [gnuplot], [yes], [no])
AS_IF([test "$have_gnuplot" = no],
      [AC_MSG_WARN([gnuplot is missing: --plot needs the package gnuplot-nox])])

PKG_CHECK_MODULES([CMOCKA], [cmocka], [],
                  [AC_MSG_WARN([cmocka is missing: make check needs the package libcmocka-dev])])
dnl The first Python on the path is often not the one that the system's packages serve.
AC_ARG_VAR([PYTHON], [a Python with pytest and SciPy, for the tests])
AC_CACHE_CHECK([for a Python with pytest and SciPy], [ac_cv_path_PYTHON],
  [AC_PATH_PROGS_FEATURE_CHECK([PYTHON], [python3],
    [AS_IF([$ac_path_PYTHON -c 'import pytest, scipy, xdist' 2>/dev/null],
           [ac_cv_path_PYTHON=$ac_path_PYTHON ac_path_PYTHON_found=:])],
    [ac_cv_path_PYTHON=no], [$PATH$PATH_SEPARATOR/usr/bin])])
PYTHON=$ac_cv_path_PYTHON
AS_IF([test "$PYTHON" = no],
      [PYTHON=python3
       AC_MSG_WARN([make check needs the packages python3-pytest-xdist and python3-scipy])])

AC_CONFIG_FILES([Makefile packaging/staymodal.pc])
AC_OUTPUT
