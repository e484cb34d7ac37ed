/* Registers an S-function's callbacks under its name. Optional ones count only if declared. */
#ifndef ET_TESTS_SFUN_CG_SFUN_H
#define ET_TESTS_SFUN_CG_SFUN_H

#if S_FUNCTION_LEVEL != 2
#error "The test host runs Level-2 S-functions."
#endif

void S_FUNCTION_NAME(SimStruct *S);

void S_FUNCTION_NAME(SimStruct *S) { // NOLINT(misc-definitions-in-headers): as in Simulink
  S->sizes = mdlInitializeSizes;
  S->times = mdlInitializeSampleTimes;
  S->output = mdlOutputs;
  S->terminate = mdlTerminate;
#ifdef MDL_START
  S->start = mdlStart;
#endif
#ifdef MDL_SET_WORK_WIDTHS
  S->widths = mdlSetWorkWidths;
#endif
#ifdef MDL_INITIALIZE_CONDITIONS
  S->conditions = mdlInitializeConditions;
#endif
#ifdef MDL_OPERATING_POINT
  S->get_point = mdlGetOperatingPoint;
  S->set_point = mdlSetOperatingPoint;
#endif
#ifdef MDL_UPDATE
  S->update = mdlUpdate;
#endif
}

#endif
