<?xml version="1.0" encoding="UTF-8"?>
<gresources>
  <gresource prefix="/app/tracelight/dialogs">
    <file>annotation-dialog.ui</file>
    <file>attach-dialog.ui</file>
    <file>card-dialog.ui</file>
    <file>check-dialog.ui</file>
    <file>compare-dialog.ui</file>
    <file>export-dialog.ui</file>
    <file>import-dialog.ui</file>
    <file>library-pane.ui</file>
    <file>model-column.ui</file>
    <file>montage-dialog.ui</file>
    <file>notes-pane.ui</file>
    <file>plates-dialog.ui</file>
    <file>report-dialog.ui</file>
    <file>session-row.ui</file>
    <file>spectrum-dialog.ui</file>
  </gresource>
</gresources>
