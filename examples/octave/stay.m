function stay(record, cable)
% STAY  A stay's modes and tension, then the best dashpot at three places.
%   STAY('record.csv', 'cable.ini')

result = staymodal('analyze', record, '--cable', cable);
if result.synthetic
    fprintf('Synthetic record\n');
end
for k = 1:numel(result.modes)
    found = result.modes(k);
    damping = 'unknown';
    if ~isempty(found.damping_ratio)
        damping = sprintf('%.4f%%', 100 * found.damping_ratio);
    end
    fprintf('%.4f Hz: damping %s\n', found.frequency_hz, damping);
end
if isempty(result.tension_n)
    return
end
fprintf('tension %.0f kN\n', result.tension_n / 1e3);

dashpot = {'tmd', 'viscous', '--cable', cable, '--tension', result.tension_n};
columns = {'--columns', 'coefficient_ns_m,damping_ratio'};
sweep = staymodal('sweep', '--vary', 'position=1:3:3', columns{:}, '--', dashpot{:});
for row = sweep.rows'
    fprintf('%.0f kN s/m at %g m adds %.2f%%\n', row.coefficient_ns_m / 1e3, row.position, ...
            100 * row.damping_ratio);
end
end
