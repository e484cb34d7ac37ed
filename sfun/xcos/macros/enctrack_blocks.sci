function blocks = enctrack_blocks()
    // The one table of blocks, in the order of sfun_kind. A field is a row [label, default].
    loop = ["Loop (from enctrack_loop, in the context)", "loop"];
    blocks = list( ..
    enctrack_row("SENSOR", "Sensor encryptor", "y", "[y]", %t, loop, ..
        "Quantises and encrypts the plant''s output y."), ..
    enctrack_row("REFERENCE", "Reference encryptor", "v", "[v]", %t, loop, ..
        "Quantises and encrypts the exosystem''s state v. The reference is r = E v."), ..
    enctrack_row("CONTROLLER", "Cloud controller", ["[y]"; "[v]"], "[u]", %f, loop, ..
        "Computes on ciphertexts, which it cannot decrypt."), ..
    enctrack_row("ACTUATOR", "Actuator", "[u]", ["u"; "status"], %f, ..
        [loop; "End the simulation if it stops (1 or 0)", "1"], ..
        "Decrypts and restores u. The status is 0 ok, 1 saturated, 2 fault, 3 stopped, 4 late or 5 manual."), ..
    enctrack_row("PLANT", "Exact plant", "u", "y", %t, loop, ..
        "The model''s plant, exact or in doubles as its arithmetic says."), ..
    enctrack_row("EXOSYSTEM", "Exact exosystem", [], ["v"; "r"], %t, loop, ..
        "The model''s reference, exact or in doubles as its arithmetic says."), ..
    enctrack_row("PROBE", "Probe", ["+"; "-"], "", %f, ..
        ["Entries of the signal", "2"; "Subtract a second input exactly (1 or 0)", "1"], ..
        "Turns an exact signal, the exact difference of two, or bytes of a ciphertext into doubles."), ..
    enctrack_row("REMOTE", "Remote controller", ["[y]"; "[v]"], "[u]", %f, ..
        [loop; "Endpoint", """tcp://127.0.0.1:5555"""; "Deadline (s)", "2"], ..
        "The controller that enctrack serve runs. The loop needs its keys from files."), ..
    enctrack_row("CHANNEL", "Channel", "in", "out", %f, ..
        [loop; "Share of frames lost", "0.1"; "Delay (samples)", "0"; "Seed", "0"; ..
        "Mean length of a run of losses (0: independent)", "0"], ..
        "A link that loses and delays ciphertexts. The loop needs max_outage, which range gives."), ..
    enctrack_row("ENCRYPTED", "Encrypted controller", ["y"; "r"], ["u"; "status"], %f, ..
        ["Controller: P, I, D; or a fraction in s, a syslin or a gain", "syslin(""c"", 2 + 1 / %s)"; "Ts", "0.01"; ..
        "Range (the largest size of y and r)", "10"; "Other keys, as a struct", "struct()"; ..
        "Inputs for a manual switch and u (1 or 0)", "0"; "One input, the error r - y (1 or 0)", "0"], ..
        "Your controller on ciphertexts, with its own clock. The status is that of the actuator."));
endfunction

function row = enctrack_row(name, title, inputs, outputs, clocked, fields, summary)
    row = struct("name", "ET_" + name, "title", title, "inputs", inputs, "outputs", outputs, ..
        "clocked", clocked, "fields", fields, "summary", summary);
endfunction

function [x, y, typ] = ET_SENSOR(job, arg1, arg2)
    [x, y, typ] = enctrack_interface(1, job);
endfunction

function [x, y, typ] = ET_REFERENCE(job, arg1, arg2)
    [x, y, typ] = enctrack_interface(2, job);
endfunction

function [x, y, typ] = ET_CONTROLLER(job, arg1, arg2)
    [x, y, typ] = enctrack_interface(3, job);
endfunction

function [x, y, typ] = ET_ACTUATOR(job, arg1, arg2)
    [x, y, typ] = enctrack_interface(4, job);
endfunction

function [x, y, typ] = ET_PLANT(job, arg1, arg2)
    [x, y, typ] = enctrack_interface(5, job);
endfunction

function [x, y, typ] = ET_EXOSYSTEM(job, arg1, arg2)
    [x, y, typ] = enctrack_interface(6, job);
endfunction

function [x, y, typ] = ET_PROBE(job, arg1, arg2)
    [x, y, typ] = enctrack_interface(7, job);
endfunction

function [x, y, typ] = ET_REMOTE(job, arg1, arg2)
    [x, y, typ] = enctrack_interface(8, job);
endfunction

function [x, y, typ] = ET_CHANNEL(job, arg1, arg2)
    [x, y, typ] = enctrack_interface(9, job);
endfunction

function [x, y, typ] = ET_ENCRYPTED(job, arg1, arg2)
    [x, y, typ] = enctrack_interface(10, job);
endfunction
