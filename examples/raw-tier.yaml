# An out_spec in the style of LEGEND's production. docs/formats/raw-tier.md describes every setting.
#
#   daqio convert run.orca raw.lh5 --out-spec raw-tier.yaml

ORFCIOEventDecoder: &waveforms
  detectors:
    # List rawids, such as [[1105600, 1105605], 1107200], to give each system a buffer of its own.
    key_list: ['*']
    out_stream: '{filekey}'
    out_name: 'ch{key:07d}/raw'
    proc_spec:
      # Keep the middle of the waveform at full resolution. Choose the ends for the length of your waveforms.
      window: [waveform, 50, -50, waveform_windowed]
      # Keep all of it as sums of 8 samples, and count the saturated samples.
      dsp_config:
        outputs: [presum_rate, waveform_presummed, t_sat_lo, t_sat_hi]
        processors:
          presum_rate, waveform_presummed:
            function: dspeed.processors.presum
            args:
              - waveform
              - 0
              - presum_rate(unit='ADC')
              - waveform_presummed(shape=len(waveform)//8, period=waveform.period*8, offset=waveform.offset)
          t_sat_lo, t_sat_hi:
            function: dspeed.processors.saturation
            args: [waveform, 16, t_sat_lo, t_sat_hi]
            unit: ADC
      dtype_conv:
        waveform_presummed/values: uint32
        presum_rate: uint16
        t_sat_lo: uint16
        t_sat_hi: uint16
      drop: [waveform]
      compression:
        waveform_windowed/values: RadwareSigcompress(codec_shift=-32768)
        waveform_presummed/values: ULEB128ZigZagDiff()

# The same for ORCA files from before 2025, and for plain FCIO.
ORFlashCamWaveformDecoder: *waveforms
ORFlashCamADCWaveformDecoder: *waveforms
FCEventDecoder: *waveforms

# The records of all other decoders go into the group `extra`, under their default names.
'*':
  '{name}':
    key_list: ['*']
    out_stream: '{filekey}:extra'
