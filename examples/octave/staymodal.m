function [result, failure] = staymodal(varargin)
% STAYMODAL  Runs the staymodal command and returns its JSON as a struct.
%   RESULT = STAYMODAL('mle', 'record.csv', '--freq', [1.04 2.06]) takes each argument as one
%   word: text, a number, or a vector for a list. The command's warnings are raised as
%   staymodal:doubt, and its failure as the error staymodal:data or staymodal:usage.
%
%   [RESULT, FAILURE] = STAYMODAL(...) returns the failure's message instead, or '', so that the
%   rows of a study in which some cases failed are kept.
%
%   The environment's STAYMODAL names the program, unless it is on the path.

program = getenv('STAYMODAL');
if isempty(program)
    program = 'staymodal';
end
words = cellfun(@quoted, [{program}, varargin, {'--format', 'json'}], 'UniformOutput', false);
logfile = tempname();
cleanup = onCleanup(@() delete(logfile));
[code, output] = system([strjoin(words, ' '), ' </dev/null 2>', quoted(logfile)]);

lines = strsplit(strtrim(fileread(logfile)), newline);
doubts = strncmp(lines, 'warning: ', 9);
for k = find(doubts)
    warning('staymodal:doubt', '%s', lines{k}(10:end));
end
result = struct();
if code <= 2 && ~isempty(output)
    result = jsondecode(output);
end
failure = '';
if code ~= 0
    failure = sprintf('%s (exit code %d)', strjoin(lines(~doubts), ' '), code);
end
if code == 2 && nargout < 2
    error('staymodal:usage', '%s', failure);
elseif code ~= 0 && nargout < 2
    error('staymodal:data', '%s', failure);
end
end

function word = quoted(value)
% Between apostrophes the shell takes all as text, but for an apostrophe, which becomes '\''.
if isnumeric(value)
    value = sprintf('%.17g,', value);
    value = value(1:end - 1);
end
word = ['''', strrep(char(value), '''', '''\'''''), ''''];
end
