function picture = draw_verdicts (panel, result)
  ## A map of a sweep in which each point has the colour of what rules it out, with a legend.
  kinds = {"ok", "works", [0.2, 0.65, 0.3]
           "design:notInteger", "not integer", [0.82, 0.82, 0.82]
           "design:zoomTooFast", "gamma below rho", [0.45, 0.65, 0.9]
           "loop:overflow", "overflows q", [0.95, 0.6, 0.15]
           "", "another cause", [0.55, 0.35, 0.55]};
  [~, kind] = ismember (result.status(:, :, 1)', kinds(1:end - 1, 1));
  kind(kind == 0) = rows (kinds);
  picture = imagesc (panel, kind, [0.5, rows(kinds) + 0.5]);
  colormap (panel, cell2mat (kinds(:, 3)));
  enctrack.internal.label_map (panel, result, "which pairs work; click one for its reason", 20);
  line (panel, kron (1.5:columns (kind), [1, 1, NaN]), repmat ([0.5, rows(kind) + 0.5, NaN], 1, columns (kind) - 1),
        "color", "w", "hittest", "off");
  line (panel, repmat ([0.5, columns(kind) + 0.5, NaN], 1, rows (kind) - 1), kron (1.5:rows (kind), [1, 1, NaN]),
        "color", "w", "hittest", "off");
  colorbar (panel, "ytick", 1:rows (kinds), "yticklabel", kinds(:, 2), "ydir", "reverse");
endfunction
