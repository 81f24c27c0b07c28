% Frank-Wolfe with a line search and a stopping tolerance, speaking the guard's protocol. Needs Octave 7.
%
%   fwtheory guard --method fw --rule line-search --tol 1e-8 -- octave-cli --quiet --norc frank_wolfe.m
1;

function iterates = solve(vertices, Q, c, x, steps)
  iterates = x;
  for t = 1:steps
    gradient = Q * x + c;
    [~, best] = min(vertices * gradient);
    direction = vertices(best, :)' - x;
    gap = -gradient' * direction;
    if gap <= 1e-8
      break;
    end
    x = x + min(gap / max(direction' * Q * direction, 0), 1) * direction;
    iterates(:, end + 1) = x;
  end
end

function reply(iterates)
  % jsonencode may keep only 15 digits, and writes a tiny number as 0.
  numbers = strjoin(repmat({'%.17g'}, 1, rows(iterates)), ',');
  text = sprintf(['[' numbers '],'], iterates);
  printf('{"x": [%s]}\n', text(1:end - 1));
  fflush(stdout);
end

while true
  try
    line = input('', 's');  % fgetl(stdin) would wait for the next request before it returns this one
  catch
    break;  % the end of the input
  end
  request = jsondecode(line);
  reply(solve(request.vertices, request.Q, request.c, request.start, request.steps));
end
