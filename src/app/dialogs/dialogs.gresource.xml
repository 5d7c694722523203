<?xml version="1.0" encoding="UTF-8"?>
<gresources>
  <gresource prefix="/app/tracelight/dialogs">
    <file>attach-dialog.ui</file>
    <file>card-dialog.ui</file>
    <file>check-dialog.ui</file>
    <file>compare-dialog.ui</file>
    <file>export-dialog.ui</file>
    <file>import-dialog.ui</file>
    <file>library-pane.ui</file>
    <file>model-column.ui</file>
    <file>notes-pane.ui</file>
    <file>session-row.ui</file>
  </gresource>
</gresources>
