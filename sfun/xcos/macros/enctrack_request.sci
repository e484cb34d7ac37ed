function answer = enctrack_request(words, numbers)
    // Asks the C core. See request.c.
    bytes = [];
    for word = words(:)'
        bytes = [bytes, ascii(word), 0];
    end
    room = 0;
    needed = 16384;
    while needed > room
        room = needed;
        [codes, result] = call("et_xcos_request", bytes, 1, "i", [numbers(:); 0], 2, "d", ..
            [length(bytes), length(numbers), room], 3, "i", "out", [1, room], 4, "i", [1, 2], 5, "i");
        needed = result(2);
    end
    answer = "";
    if needed > 0 then
        answer = ascii(codes(1:needed));
    end
    if result(1) <> 0 then
        error(answer);
    end
endfunction
