function pairs = enctrack_system_pairs(key, system)
    // The keys and values that make a syslin the model's plant or its controller.
    if and(key <> ["plant", "controller"]) then
        error(key + " does not take a system; plant and controller do.");
    end
    most_states = 128;
    fields = struct("A", [], "B", [], "C", [], "D", [], "num", [], "den", []);
    if key == "controller" then
        [fields.Kp, fields.Ki, fields.Kd, fields.Tf, fields.weights] = ([], [], [], [], []);
    end
    if typeof(system) == "rational" then
        continuous = isequal(system.dt, "c") || (isempty(system.dt) && varn(system.den) == "s");
        if ~continuous && size(system.den, "*") == 1 && degree(system.den) > most_states then
            [fields.num, fields.den, fields.continuous] = (coeff(system.num)($:-1:1), coeff(system.den)($:-1:1), %f);
            pairs = enctrack_pairs(fields, key + ".");
            return;
        end
        [A, B, C, D] = enctrack_companion_form(key, system.num, system.den);
    else
        [A, B, C, D] = abcd(system);
        continuous = isequal(system.dt, "c") || isempty(system.dt);
    end
    if type(D) == 2 && max(degree(D)) > 0 then
        enctrack_refuse_derivative(key);
    elseif type(D) == 2 then
        D = coeff(D, 0);
    end
    if key == "plant" && and(D == 0) then
        D = [];
    end
    [fields.A, fields.B, fields.C, fields.D, fields.continuous] = (A, B, C, D, continuous);
    pairs = enctrack_pairs(fields, key + ".");
endfunction

function enctrack_refuse_derivative(key)
    error("The " + key + " has more zeros than poles, as an unfiltered derivative does. Add a filter: " + ..
        "for a PID, Kd * %s / (1 + Tf * %s) with Tf about Kd/Kp/10.");
endfunction

function [A, B, C, D] = enctrack_companion_form(key, numerators, denominators)
    // tf2ss would move an integrator off its pole by rounding, and may drop a weak mode. The core
    // removes what is redundant here exactly.
    [A, B, C] = ([], [], []);
    D = zeros(size(numerators, 1), size(numerators, 2));
    for row = 1:size(D, 1)
        for column = 1:size(D, 2)
            [top, bottom] = (numerators(row, column) + 0 * denominators(row, column), denominators(row, column));
            order = degree(bottom);
            if degree(top) > order then
                enctrack_refuse_derivative(key);
            end
            below = coeff(bottom, order:-1:0) / coeff(bottom, order);
            above = coeff(top, order:-1:0) / coeff(bottom, order);
            D(row, column) = above(1);
            if order > 0 && or(above <> 0) then
                states = size(A, 1) + (1:order);
                A(states, states) = [-below(2:$); eye(order - 1, order)];
                B(states, 1:size(D, 2)) = eye(order, 1) * bool2s((1:size(D, 2)) == column);
                C(1:size(D, 1), states) = bool2s((1:size(D, 1))' == row) * (above(2:$) - above(1) * below(2:$));
            end
        end
    end
endfunction
