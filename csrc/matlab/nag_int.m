function n = nag_int(x)
% nag_int: converts to the class of the toolbox's integers, which is int64.
%
%   n = nag_int(x)
%
% Like int64, it rounds. The functions also take int32, and doubles that are whole.
%
% Example
%   isx = nag_int([1 1 0 1])
%
% See also nag_int_name.
n = int64(x);
end
