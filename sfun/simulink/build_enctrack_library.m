function build_enctrack_library(toolbox, source)
% BUILD_ENCTRACK_LIBRARY Build the four S-functions and the block library enctrack_library.slx.
%   BUILD_ENCTRACK_LIBRARY(TOOLBOX) takes build/simulink or its installed copy, and writes into
%   the current folder. It has not been run in MATLAB.
%   With SOURCE 'deployed', the blocks run only from a folder of enctrack deploy, and load no C++
%   library. That suits a MATLAB whose own libstdc++ is older than the system's.
arguments
    toolbox (1, :) char {mustBeFolder}
    source (1, :) char {mustBeMember(source, {'model', 'deployed'})} = 'model'
end
listing = dir(toolbox);
folder = listing(1).folder;
blocks = {'sensor', 'Sensor encryptor', {'y'}, {'[y]'}
          'reference', 'Reference encryptor', {'v'}, {'[v]'}
          'controller', 'Cloud controller', {'[y]', '[v]'}, {'[u]'}
          'actuator', 'Actuator', {'[u]'}, {'u', 'status'}};

adapters = struct('model', '-lenctrack_blocks', 'deployed', '-lenctrack_deployed_blocks');
library = 'enctrack_library';
new_system(library, 'Library');
closer = onCleanup(@() close_system(library, 0));
for i = 1:size(blocks, 1)
    [name, title, inputs, outputs] = blocks{i, :};
    mex(fullfile(folder, ['enctrack_' name '.c']), ['-I' folder], ['-L' folder], adapters.(source), ...
        'CFLAGS=$CFLAGS -std=c11', ['LDFLAGS=$LDFLAGS -Wl,-rpath,' folder]);
    block = add_block('built-in/S-Function', [library '/' title], ...
                      'Position', [40, 100 * i - 60, 180, 100 * i]);
    mask = Simulink.Mask.create(block);
    mask.addParameter('Name', 'model', 'Prompt', 'Model file or deployed folder', 'Value', 'model.json', 'Evaluate', 'off');
    mask.addParameter('Name', 'loop', 'Prompt', 'Loop name', 'Value', 'loop', 'Evaluate', 'off');
    mask.addParameter('Name', 'keys', 'Prompt', 'Key folder (empty: fresh keys)', 'Value', '', 'Evaluate', 'off');
    mask.addParameter('Name', 'inherits', 'Prompt', 'Inherit the sample time', 'Type', 'checkbox');
    mask.Display = [labels('input', inputs), labels('output', outputs)];
    set_param(block, 'Parameters', 'model, loop, keys, inherits', 'FunctionName', ['enctrack_' name]);
end
set_param(library, 'EnableLBRepository', 'on');
save_system(library);
copyfile(fullfile(folder, 'slblocks.m'), '.');
end

function code = labels(side, names)
code = '';
for i = 1:numel(names)
    code = [code, sprintf('port_label(''%s'', %d, ''%s'');', side, i, names{i})]; %#ok<AGROW>
end
end
