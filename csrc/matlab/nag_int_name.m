function name = nag_int_name()
% nag_int_name: returns the name of the class of the toolbox's integers, which is 'int64'.
%
%   name = nag_int_name()
%
% Example
%   iop = zeros(5, 1, nag_int_name)
%
% See also nag_int.
name = class(nag_int(0));
end
