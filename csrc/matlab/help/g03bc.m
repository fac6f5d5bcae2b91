% g03bc, nag_mv_rot_procrustes: Procrustes rotation of the points x to the target y.
%
%   [x, y, yhat, r, alpha, rss, res, ifail] = g03bc(stand, pscale, x, y, 'n', n, 'm', m)
%
% Arguments. Quoted names are optional. Integers are int64, int32 or whole doubles.
%   stand   what is done to x and y first. 'N': nothing. 'Z': they are centred. 'U': scaled to a sum
%           of squares of 1. 'S': centred and so scaled. 'C': centred, and yhat is moved to the
%           centroid of y. 'M': as 'C', with x scaled to the size of y
%   pscale  'S' to fit a scale factor, or 'U' not to
%   x, y    n by m, with a point in each row
%   n       the number of points, at least m; by default the rows of x
%   m       the number of dimensions; by default the columns of x
%
% Results
%   x, y    as stand leaves them. For 'C' and 'M', y is as given
%   yhat    the fitted points, n by m
%   r       the rotation, m by m
%   alpha   the scale factor
%   rss     the sum of squares of res
%   res     the n distances between the rows of y and yhat
%   ifail   0, unless a failure has been made a warning
%
% Failures. Each is an error, such as NAG:error_p1 for ifail = 1, or after nag_issue_warnings(true)
% a warning. An argument of the wrong class or shape is always the error NAG:error.
%   1       a constraint is broken, or a value is not finite
%   2       x or y is all zero where it must be scaled
%   3       yhat is all zero
%   4       the SVD failed
%
% Example
%   [~, ~, yhat, r, alpha] = g03bc('N', 'S', [1 0; 0 2; 1 1], [0 2; -4 0; -2 2])   % alpha is 2
%
% See also g03ba, nag_issue_warnings.
