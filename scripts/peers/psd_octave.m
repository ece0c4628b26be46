% Welch spectra by Octave's pwelch, as CSV.
% Usage: octave-cli psd_octave.m FILE.npy RATE_HZ SEGMENT CHANNELS
pkg load signal
words = argv();
rate_hz = str2double(words{2});
segment = str2double(words{3});
channels = str2double(words{4});

file = fopen(words{1}, "r", "ieee-le");
fseek(file, 8);
fseek(file, fread(file, 1, "uint16"), "cof");
record = fread(file, [channels, Inf], "double=>double");
fclose(file);

% Threads cost more than they save on transforms this short.
fftw("threads", 1);
window = hanning(segment, "periodic");
table = zeros(segment / 2 + 1, channels + 1);
for c = 1:channels
  [table(:, c + 1), table(:, 1)] = ...
      pwelch(record(c, :).', window, 0.5, segment, rate_hz, "onesided", "short", "mean");
end
fputs(stdout, sprintf([repmat("%.17g,", 1, channels), "%.17g\n"], table.'));
