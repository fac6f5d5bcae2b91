function setting = nag_issue_warnings(issue)
% nag_issue_warnings: chooses whether a failure is an error or a warning.
%
%   nag_issue_warnings(true)         a failure is the warning NAG:warning, and ifail is returned
%   nag_issue_warnings(false)        a failure is an error, such as NAG:error_p4 for ifail = 4
%   setting = nag_issue_warnings()   returns the setting, which is false at first
%
% A call that changes the setting can also return the old one. The setting lasts until MATLAB or
% Octave exits, and "clear all" does not change it.
%
% When a failure is a warning, the real results are NaN, or empty if the sizes or options were
% refused. An argument that is also a result comes back as it was given. An argument of the wrong
% class or shape has no ifail, and is always the error NAG:error.
%
% Example
%   old = nag_issue_warnings(true);
%   [z, ifail] = g03za([1; 2], 1, 1, 0, 0)   % ifail is 3, because the scale is zero
%   nag_issue_warnings(old);
%
% See also g03ca, warning.
persistent issues_warnings
if isempty(issues_warnings)
    issues_warnings = false;
    mlock;  % so that "clear all" keeps the variable
end
if nargin == 0 || nargout > 0
    setting = issues_warnings;
end
if nargin > 0
    is_number = (islogical(issue) || isnumeric(issue)) && isscalar(issue);
    if ~is_number || (issue ~= 0 && issue ~= 1)
        error('NAG:error', 'nag_issue_warnings: The argument must be true or false.');
    end
    issues_warnings = full(issue == 1);
end
end
