// Sliders for gamma and s that rerun quadruple_tank.zcos and redraw its tracking error.
// In the console of ./run xcos: exec("models/sliders.sce", -1)
// The runs use the cipher "none", whose trace is the same as that of every other.
importXcosDiagram(fullfile(get_absolute_file_path("sliders.sce"), "quadruple_tank.zcos"));

function rerun_tank()
    window = get("tank_window");
    state = window.user_data;
    chosen = struct("gamma", round(100 * get("tank_gamma", "value")) / 100, ..
        "s", 2 ^ -round(get("tank_s", "value")), "cipher", "none");
    if isequal(state.shown, [chosen.gamma, chosen.s]) then
        return;  // a drag queues many calls
    end
    state.shown = [chosen.gamma, chosen.s];
    window.user_data = state;
    caption = msprintf("gamma = %.2f, s = 2^%d, not encrypted", chosen.gamma, log2(chosen.s));
    curve = get("tank_curve");
    try
        context = script2var(state.diagram.props.context, struct());
        enctrack_report(context.loop, chosen);  // fails with the cause, which Xcos would drop
        scicos_simulate(state.diagram, list(), chosen, "nw");
        curve.data = [tracking_error.time, max(max(abs(tracking_error.values), "c"), 1e-9)];
        curve.visible = "on";
    catch
        caption = caption + ": " + strcat(lasterror(), " ");
        curve.visible = "off";
    end
    set("tank_caption", "string", "<html>" + strsubst(caption, "<", "&lt;") + "</html>");  // which wraps
endfunction

window = scf();
set(window, "figure_name", "Quadruple tank", "axes_size", [800, 620], "tag", "tank_window");
window.user_data = struct("diagram", scs_m, "shown", []);
plot2d("nl", [0; 600], [1; 1], style = 2, rect = [0, 1e-9, 600, 10]);
set(gce().children, "tag", "tank_curve", "thickness", 2);
set(gca(), "axes_bounds", [0, 0, 1, 0.75]);
xtitle("", "time (s)", "max |y - r|");
xgrid(color("gray"));
uicontrol(window, "style", "text", "tag", "tank_caption", "position", [20, 76, 760, 72]);
uicontrol(window, "style", "text", "string", "gamma", "position", [20, 44, 70, 24]);
uicontrol(window, "style", "slider", "tag", "tank_gamma", "min", 0.5, "max", 1, ..
    "position", [100, 44, 680, 24], "callback", "rerun_tank()");
uicontrol(window, "style", "text", "string", "-log2 s", "position", [20, 12, 70, 24]);
uicontrol(window, "style", "slider", "tag", "tank_s", "min", 2, "max", 32, ..
    "position", [100, 12, 680, 24], "callback", "rerun_tank()");
// A slider misplaces a value that it is given along with its range.
set("tank_gamma", "value", 0.9);
set("tank_s", "value", 24);
rerun_tank();
