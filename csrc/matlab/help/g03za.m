% g03za, nag_mv_z_scores: standardised values, (x - e)./s.
%
%   [z, ifail] = g03za(x, nvar, isx, s, e, 'n', n, 'm', m)
%
% Arguments. Quoted names are optional. Integers are int64, int32 or whole doubles.
%   x       the data, n by m
%   nvar    the number of columns to standardise
%   isx     m integers, not 0 for each of those columns
%   s, e    the scale and the centre of each of the m columns
%   n       the number of observations; by default the rows of x
%   m       the columns of x to choose from; by default all
%
% Results
%   z       n by nvar
%   ifail   0, unless a failure has been made a warning
%
% Failures. Each is an error, such as NAG:error_p1 for ifail = 1, or after nag_issue_warnings(true)
% a warning. An argument of the wrong class or shape is always the error NAG:error.
%   1       a constraint is broken, or a value is not finite
%   2       isx does not choose nvar columns
%   3       a chosen s <= 0
%
% Example
%   z = g03za([1 70; 2 130], 1, [0 1], [1 15], [0 100])   % -2 and 2
%
% See also g03cc, nag_issue_warnings.
