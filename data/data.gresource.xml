<?xml version="1.0" encoding="UTF-8"?>
<gresources>
  <gresource prefix="/app/tracelight/Tracelight">
    <file alias="recipes/band-net">recipes/band-net.json</file>
    <file alias="recipes/band-power">recipes/band-power.json</file>
    <file alias="recipes/cwt-net-clinic">recipes/cwt-net-clinic.json</file>
    <file alias="recipes/cwt-net">recipes/cwt-net.json</file>
    <file alias="recipes/ecg-net">recipes/ecg-net.json</file>
    <file alias="recipes/ersp-lstm">recipes/ersp-lstm.json</file>
    <file alias="recipes/ersp-net">recipes/ersp-net.json</file>
    <file alias="recipes/ersp-shallow">recipes/ersp-shallow.json</file>
    <file alias="recipes/features-hybrid">recipes/features-hybrid.json</file>
    <file alias="recipes/features-nb">recipes/features-nb.json</file>
    <file alias="recipes/features-stack">recipes/features-stack.json</file>
    <file alias="recipes/features-svm">recipes/features-svm.json</file>
    <file alias="recipes/spectrum-net">recipes/spectrum-net.json</file>
    <file alias="models/adhd-band-net">models/adhd-band-net.onnx</file>
    <file alias="models/adhd-band-power">models/adhd-band-power.onnx</file>
    <file alias="models/adhd-cwt-net">models/adhd-cwt-net.onnx</file>
    <file alias="models/adhd-features-svm">models/adhd-features-svm.onnx</file>
    <file alias="models/adhd-spectrum-net">models/adhd-spectrum-net.onnx</file>
    <file alias="models/ecg-conduction-demo">models/ecg-conduction-demo.onnx</file>
    <file alias="models/example-coupling">models/example-coupling.onnx</file>
  </gresource>
</gresources>
