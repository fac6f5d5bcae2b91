% Six school subjects (Lawley and Maxwell 1971), through the functions of NAG's MATLAB toolbox.
% Put share/g03/matlab, below the prefix where g03 is installed, on the path first.

x = [1 0.439 0.410 0.288 0.329 0.248
     0 1     0.351 0.354 0.320 0.329
     0 0     1     0.164 0.190 0.181
     0 0     0     1     0.595 0.470
     0 0     0     0     1     0.464
     0 0     0     0     0     1];
n = nag_int(220);
nvar = nag_int(6);
isx = ones(6, 1, nag_int_name);
iop = nag_int([1; -1; 500; 3; 5]);

[e, stat, com, psi, res, fl, ifail] = g03ca('C', n, x, nvar, isx, nag_int(2), iop);
fprintf('Loadings, communalities and uniquenesses\n');
fprintf('%8.3f%8.3f%8.3f%8.3f\n', [fl com psi]');

[fl, flr, r, iter] = nag_mv_rot_orthomax('S', 1, nvar, fl, 'maxit', nag_int(50));
fprintf('\nVarimax loadings, after %d sweeps\n', iter);
fprintf('%8.3f%8.3f\n', flr');

fs = g03cc('R', 'U', fl, psi, e, r);
fprintf('\nCoefficients of the unrotated regression scores\n');
fprintf('%8.4f%8.4f\n', fs');

% More factors than variables is a failure. The error's identifier holds the value of ifail.
try
    g03ca('C', n, x, nvar, isx, nag_int(7), iop);
catch failure
    fprintf('\n%s\n%s\n', failure.identifier, failure.message);
end

% A program that tests ifail itself asks for warnings instead.
old_setting = nag_issue_warnings();
nag_issue_warnings(true);
[~, ~, ~, ~, ~, ~, ifail] = g03ca('C', n, x, nvar, isx, nag_int(7), iop);
fprintf('\nAs a warning, the same call returns ifail = %d\n', ifail);
nag_issue_warnings(old_setting);
