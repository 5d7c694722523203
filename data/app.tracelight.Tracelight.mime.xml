<?xml version="1.0" encoding="UTF-8"?>
<!-- None of these formats has a registered type. Fonts are also called .bdf, so the content decides. -->
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-edf">
    <comment>EDF recording</comment>
    <comment xml:lang="es">registro EDF</comment>
    <comment xml:lang="zh_CN">EDF 记录</comment>
    <glob pattern="*.edf"/>
  </mime-type>
  <mime-type type="application/x-biosemi-bdf">
    <comment>BDF recording</comment>
    <comment xml:lang="es">registro BDF</comment>
    <comment xml:lang="zh_CN">BDF 记录</comment>
    <glob pattern="*.bdf"/>
    <magic>
      <match type="string" offset="0" value="\377BIOSEMI"/>
    </magic>
  </mime-type>
  <mime-type type="application/x-brainvision-header">
    <comment>BrainVision recording</comment>
    <comment xml:lang="es">registro de BrainVision</comment>
    <comment xml:lang="zh_CN">BrainVision 记录</comment>
    <sub-class-of type="text/plain"/>
    <glob pattern="*.vhdr"/>
  </mime-type>
  <mime-type type="application/x-matlab-data">
    <comment>MAT file</comment>
    <comment xml:lang="es">archivo MAT</comment>
    <comment xml:lang="zh_CN">MAT 文件</comment>
    <glob pattern="*.mat"/>
    <magic>
      <match type="string" offset="0" value="MATLAB 5.0 MAT-file"/>
      <match type="string" offset="0" value="MATLAB 7.3 MAT-file"/>
    </magic>
  </mime-type>
  <mime-type type="application/x-eeglab-set">
    <comment>EEGLAB recording</comment>
    <comment xml:lang="es">registro de EEGLAB</comment>
    <comment xml:lang="zh_CN">EEGLAB 记录</comment>
    <sub-class-of type="application/x-matlab-data"/>
    <glob pattern="*.set"/>
  </mime-type>
  <mime-type type="application/x-wfdb-header">
    <comment>WFDB recording</comment>
    <comment xml:lang="es">registro WFDB</comment>
    <comment xml:lang="zh_CN">WFDB 记录</comment>
    <sub-class-of type="text/plain"/>
    <glob pattern="*.hea"/>
  </mime-type>
  <mime-type type="application/x-biopac-acq">
    <comment>BIOPAC recording</comment>
    <comment xml:lang="es">registro de BIOPAC</comment>
    <comment xml:lang="zh_CN">BIOPAC 记录</comment>
    <glob pattern="*.acq"/>
  </mime-type>
  <mime-type type="application/x-neuroelectrics-easy">
    <comment>Neuroelectrics recording</comment>
    <comment xml:lang="es">registro de Neuroelectrics</comment>
    <comment xml:lang="zh_CN">Neuroelectrics 记录</comment>
    <sub-class-of type="text/plain"/>
    <glob pattern="*.easy"/>
  </mime-type>
  <mime-type type="application/x-tracelight-session">
    <comment>Tracelight session</comment>
    <comment xml:lang="es">sesión de Tracelight</comment>
    <comment xml:lang="zh_CN">Tracelight 会话</comment>
    <sub-class-of type="application/vnd.sqlite3"/>
    <icon name="app.tracelight.Tracelight"/>
    <glob pattern="*.tracelight"/>
  </mime-type>
</mime-info>
