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
%   ifail   0
%
% The error NAG:error names an unusable argument, or gives ifail. 1: a constraint is broken, or a
% value is not finite. 2: isx does not choose nvar columns. 3: a chosen s <= 0.
%
% Example
%   z = g03za([1 70; 2 130], 1, [0 1], [1 15], [0 100])   % -2 and 2
%
% See also g03cc.
