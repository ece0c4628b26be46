libcommand_la_SOURCES += \
	src/monitor/baseline.c \
	src/monitor/baseline.h \
	src/monitor/bins.c \
	src/monitor/campaign.c \
	src/monitor/campaign.h \
	src/monitor/departure.c \
	src/monitor/follow.c \
	src/monitor/stay.c \
	src/monitor/watch.c \
	src/monitor/watch.h \
	src/monitor/weather.c \
	src/monitor/weather.h \
	src/monitor/weather_columns.c \
	src/monitor/weather_columns.h \
	src/monitor/weather_time.c
