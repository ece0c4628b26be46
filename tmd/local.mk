libinternal_la_SOURCES += \
	tmd/coupled.c \
	tmd/design.c \
	tmd/equations.c \
	tmd/equations.h \
	tmd/exact.c \
	tmd/exact.h \
	tmd/force.c \
	tmd/force.h \
	tmd/march.c \
	tmd/observer.c \
	tmd/observer.h \
	tmd/ode.c \
	tmd/ode.h \
	tmd/performance.c \
	tmd/residual.c \
	tmd/response.c \
	tmd/series.c \
	tmd/simulate.c \
	tmd/stockbridge.c \
	tmd/stretch.h \
	tmd/system.c \
	tmd/system.h \
	tmd/transition.c \
	tmd/viscous.c \
	tmd/warnings.c
