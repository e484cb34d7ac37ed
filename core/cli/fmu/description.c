#include <inttypes.h>
#include <string.h>

#include "fmu/fmu.h"
#include "support/text.h"

typedef struct port {
  const char *name; /* NULL if there is no such port */
  size_t width;
  bool is_frame, is_numbered;
  const char *meaning;
} port;

enum { PORTS = FMU_TIME / FMU_PORT_STRIDE };

/* In the order of the adapter's ports. */
static void list_ports(port ports[PORTS], const fmu_plan *plan) {
  const et_sizes *n = &plan->sizes;
  const port none = {0};
  const port y = {"y", n->outputs, false, true, "measured output of the plant"};
  const port r = {"r", n->references, false, true, "reference"};
  const port u = {"u", n->inputs, false, true, "input for the plant"};
  const port status = {"status", 1, false, false, "0 if u is the result of this sample"};
  const port sensed = {"sensor_frame", n->sensor_frame, true, false, "encrypted y"};
  const port wanted = {"reference_frame", n->reference_frame, true, false, "encrypted reference"};
  const port control = {"control_frame", n->control_frame, true, false, "encrypted result"};
  const bool tracks = n->reference_frame > 0;
  const port rows[][4] = {[ET_SENSOR] = {y, none, sensed, none},
                          [ET_REFERENCE] = {r, none, wanted, none},
                          [ET_CLOUD] = {sensed, tracks ? wanted : none, control, none},
                          [ET_ACTUATOR] = {control, none, u, status},
                          [ET_DUTY_COUNT] = {y, tracks ? r : none, u, status}};
  for (size_t i = 0; i < 2; i++) {
    ports[i] = rows[plan->duty][i];
    ports[FMU_FIRST_OUTPUT + i] = rows[plan->duty][2 + i];
  }
}

static size_t variables_of(const port *p) { return p->is_frame ? 1 : p->width; }

/* A model's text is valid UTF-8. XML has no place for its control characters, nor for U+FFFE and
 * U+FFFF. */
static void escape(et_text *xml, const char *text) {
  for (const unsigned char *at = (const unsigned char *)text; *at; at++) {
    const bool barred = at[0] == 0xef && at[1] == 0xbf && at[2] >= 0xbe;
    if (barred || *at < ' ')
      et_text_print(xml, " ");
    else if (strchr("<>&\"'", *at))
      et_text_print(xml, "&#%d;", *at);
    else
      et_text_append(xml, (const char *)at, 1);
    at += barred ? 2 : 0;
  }
}

static void print_variable(et_text *xml, int version, const port *p, size_t number, size_t entry) {
  const bool input = number < FMU_FIRST_OUTPUT;
  const char *type = p->is_frame ? "UInt8" : "Float64";
  et_text_print(xml, "    <%s name=\"%s", version == 2 ? "ScalarVariable" : type, p->name);
  if (p->is_numbered)
    et_text_print(xml, "%zu", entry + 1);
  et_text_print(xml,
                "\" valueReference=\"%zu\" description=\"%s\" causality=\"%s\" variability=\"%s\"",
                number * FMU_PORT_STRIDE + entry, p->meaning, input ? "input" : "output",
                input && !p->is_frame ? "continuous" : "discrete");
  et_text_print(xml, "%s", version == 2 ? "><Real" : "");
  for (size_t i = 0; input && i < (p->is_frame ? p->width : 1); i++)
    et_text_print(xml, "%s0", i == 0 ? " start=\"" : " ");
  et_text_print(xml, "%s", input ? "\"" : "");
  if (p->is_frame)
    et_text_print(xml, "><Dimension start=\"%zu\"/></UInt8>\n", p->width);
  else
    et_text_print(xml, "/>%s\n", version == 2 ? "</ScalarVariable>" : "");
}

/* FMI 2 counts the variables from 1, and FMI 3 gives their value references. The outputs change at
 * events alone, so between events they depend on no input. */
static void print_outputs(et_text *xml, int version, const port ports[PORTS], const char *tag,
                          const char *more) {
  size_t index = 0;
  for (size_t number = 0; number < PORTS; number++) {
    for (size_t entry = 0; entry < variables_of(&ports[number]); entry++) {
      index++;
      if (number >= FMU_FIRST_OUTPUT)
        et_text_print(xml, "    <%s %s=\"%zu\"%s/>\n", tag,
                      version == 2 ? "index" : "valueReference",
                      version == 2 ? index : number * FMU_PORT_STRIDE + entry, more);
    }
  }
}

static void print_structure(et_text *xml, int version, const port ports[PORTS]) {
  static const char independent[] = " dependencies=\"\"";
  et_text_print(xml, "  <ModelStructure>\n%s", version == 2 ? "   <Outputs>\n" : "");
  print_outputs(xml, version, ports, version == 2 ? "Unknown" : "Output",
                version == 2 ? independent : "");
  et_text_print(xml, "%s", version == 2 ? "   </Outputs>\n   <InitialUnknowns>\n" : "");
  print_outputs(xml, version, ports, version == 2 ? "Unknown" : "InitialUnknown", independent);
  et_text_print(xml, "%s  </ModelStructure>\n", version == 2 ? "   </InitialUnknowns>\n" : "");
}

et_status fmu_describe(char **xml, const fmu_plan *plan, et_error *error) {
  const bool second = plan->version == 2;
  et_text text = {0};
  port ports[PORTS] = {0};
  uint64_t period_bits = 0;
  memcpy(&period_bits, &plan->sample_time, sizeof period_bits);
  list_ports(ports, plan);
  et_text_print(&text,
                "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<fmiModelDescription "
                "fmiVersion=\"%d.0\" modelName=\"%s\"\n  description=\"",
                plan->version, plan->identifier);
  escape(&text, plan->name);
  et_text_print(&text,
                "\"\n  %s=\"" FMU_TOKEN_START "%s:%" PRIx64
                ":%s\" generationTool=\"enctrack " ET_VERSION "\"%s>\n",
                second ? "guid" : "instantiationToken",
                plan->duty == ET_DUTY_COUNT ? FMU_WHOLE : et_duty_name(plan->duty), period_bits,
                plan->id, second ? " numberOfEventIndicators=\"0\"" : "");
  et_text_print(&text, "  <%s modelIdentifier=\"%s\" %s/>\n",
                second ? "ModelExchange" : "CoSimulation", plan->identifier,
                second ? "canNotUseMemoryManagementFunctions=\"true\""
                       : "hasEventMode=\"true\" canHandleVariableCommunicationStepSize=\"true\" "
                         "mightReturnEarlyFromDoStep=\"true\"");
  et_text_print(&text,
                "  <LogCategories><Category name=\"logStatusWarning\"/><Category "
                "name=\"logStatusError\"/></LogCategories>\n"
                "  <DefaultExperiment startTime=\"0\" stopTime=\"%.17g\" stepSize=\"%.17g\"/>\n  "
                "<ModelVariables>\n",
                100 * plan->sample_time, plan->sample_time);
  for (size_t number = 0; number < PORTS; number++) {
    for (size_t entry = 0; entry < variables_of(&ports[number]); entry++)
      print_variable(&text, plan->version, &ports[number], number, entry);
  }
  if (!second)
    et_text_print(&text,
                  "    <Float64 name=\"time\" valueReference=\"%d\" causality=\"independent\" "
                  "variability=\"continuous\"/>\n",
                  FMU_TIME);
  et_text_print(&text, "  </ModelVariables>\n");
  print_structure(&text, plan->version, ports);
  et_text_print(&text, "</fmiModelDescription>\n");
  return et_text_deliver(&text, xml, error);
}
