<?xml version="1.0" encoding="UTF-8"?>
<gresources>
  <gresource prefix="/app/tracelight/Tracelight">
    <file alias="gschemas.compiled">data/gschemas.compiled</file>
    <file>style.css</file>
    <file>style-hc.css</file>
    <file>ui/annotations-pane.ui</file>
    <file>ui/event-row.ui</file>
    <file>ui/evidence-pane.ui</file>
    <file>ui/explain-bar.ui</file>
    <file>ui/finding-row.ui</file>
    <file>ui/findings-list.ui</file>
    <file>ui/model-button.ui</file>
    <file>ui/notice-bar.ui</file>
    <file>ui/page-bar.ui</file>
    <file>ui/recording-pane.ui</file>
    <file>ui/result-pane.ui</file>
    <file>ui/review-page.ui</file>
    <file>ui/shortcuts.ui</file>
    <file>ui/welcome-page.ui</file>
    <file>ui/window.ui</file>
  </gresource>
  <gresource prefix="/app/tracelight/Tracelight/icons/scalable/actions">
    <file alias="app.tracelight.Tracelight.svg">icons/app.tracelight.Tracelight.svg</file>
    <file alias="app.tracelight.Tracelight-symbolic.svg">icons/app.tracelight.Tracelight-symbolic.svg</file>
    <file alias="tl-compare-symbolic.svg">icons/tl-compare-symbolic.svg</file>
    <file alias="tl-calipers-symbolic.svg">icons/tl-calipers-symbolic.svg</file>
    <file alias="tl-mark-symbolic.svg">icons/tl-mark-symbolic.svg</file>
    <file alias="tl-move-symbolic.svg">icons/tl-move-symbolic.svg</file>
    <file alias="tl-opacity-symbolic.svg">icons/tl-opacity-symbolic.svg</file>
  </gresource>
</gresources>
