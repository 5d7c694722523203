<?xml version="1.0" encoding="UTF-8"?>
<gresources>
  <gresource prefix="/app/tracelight/cohort">
    <file>cohort.css</file>
    <file>cohort-form.ui</file>
    <file>cohort-window.ui</file>
    <file>model-tab.ui</file>
    <file>progress-tab.ui</file>
    <file>recipe-picker.ui</file>
  </gresource>
</gresources>
