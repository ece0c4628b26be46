nobase_dist_doc_DATA += \
	docs/accuracy.md \
	docs/analyze.md \
	docs/audit.md \
	docs/binary.md \
	docs/combine.md \
	docs/commands.md \
	docs/convert.md \
	docs/dampers.md \
	docs/development.md \
	docs/figures/damper.png \
	docs/figures/fig-51.png \
	docs/figures/gap.png \
	docs/figures/length.png \
	docs/figures/month.png \
	docs/formats.md \
	docs/methods.md \
	docs/reproduce.md \
	docs/sag.md \
	docs/speed.md \
	docs/ssi.md \
	docs/string.md \
	docs/studies.md \
	docs/synth.md \
	docs/tension.md \
	docs/track.md \
	docs/wind.md \
	examples/month.py
