<?xml version="1.0" encoding="UTF-8"?>
<gresources>
  <gresource prefix="/app/tracelight/Tracelight/ui">
    <file>events/components-pane.ui</file>
    <file>events/epoch-form.ui</file>
    <file>events/events-pane.ui</file>
  </gresource>
</gresources>
