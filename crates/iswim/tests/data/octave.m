% Runs program0.m, program1.m and so on, and reports what each prints and the state that it leaves.
1;

function report(file_)
  try
    printf('%s', evalc('source(file_)'));
  catch
    disp('stuck');
    return;
  end
  for name_ = setdiff(who(), {'file_'})'
    printf('%s = %s\n', name_{1}, spelling(eval(name_{1})));
  end
end

function text = spelling(value)
  if isempty(value)
    text = ifelse(ischar(value), '""', '[]');
    if any(size(value))
      text = sprintf('%s (%d×%d)', text, rows(value), columns(value));
    end
  elseif ischar(value)
    text = strjoin(cellfun(@(row) ['"' row '"'], num2cell(value, 2)', 'UniformOutput', false), ';');
    if rows(value) > 1
      text = ['[' text ']'];
    end
  else
    text = [mat2str(double(value)) ifelse(islogical(value), ' logical', '')];
  end
end

warning('off', 'all');
split_long_rows(false);
for index = 0:str2double(argv(){1}) - 1
  report(sprintf('program%d.m', index));
  disp('=== end of report ===');
end
