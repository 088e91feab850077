/* Programs use the structs directly, so their sizes and the order of their fields are the interface. */
#include "check.h"

#define AT(type, field, offset) EQUAL(offsetof(type, field), offset)
#define HEAD(type_name)                \
  AT(type_name, type, 0);              \
  AT(type_name, pulser, 4);            \
  AT(type_name, timeoffset, 8);        \
  AT(type_name, deadregion, 48);       \
  AT(type_name, timestamp, 88);        \
  AT(type_name, timeoffset_size, 128); \
  AT(type_name, timestamp_size, 132);  \
  AT(type_name, deadregion_size, 136)

void test_layout(void) {
  EQUAL(FCIOMaxChannels, 2400);
  EQUAL(FCIOMaxSamples, 32768);
  EQUAL(FCIOMaxPulses, 26400000);
  EQUAL(FCIOTraceBufferLength, 22021440);
  EQUAL(FCIOMaxDWords, 22021440);

  EQUAL(sizeof(fcio_config), 9644);
  EQUAL(sizeof(fcio_event), 44086224);
  EQUAL(sizeof(fcio_recevent), 316809744);
  EQUAL(sizeof(card_status), 1180);
  EQUAL(sizeof(fcio_status), 302132);
  EQUAL(sizeof(FCIOData), 361207760);
  EQUAL(sizeof(FCIOState), 40);
  EQUAL(sizeof(FCIOStateReader), 104);
  EQUAL(sizeof(FCIORecordSizes), 72);

  const fcio_config config = {{0}, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, {11}};
  const int in_order[] = {config.streamid,     config.adcs,      config.triggers,    config.eventsamples,
                          config.adcbits,      config.sumlength, config.blprecision, config.mastercards,
                          config.triggercards, config.adccards,  config.gps};
  for (size_t i = 0; i < COUNT(in_order); i++) EQUAL(in_order[i], i);

  HEAD(fcio_event);
  AT(fcio_event, num_traces, 140);
  AT(fcio_event, trace, 4944);
  AT(fcio_event, theader, 24144);
  AT(fcio_event, traces, 43344);
  HEAD(fcio_recevent);
  AT(fcio_recevent, flags, 9744);
  AT(fcio_recevent, times, 105609744);
  AT(fcio_recevent, amplitudes, 211209744);
  AT(card_status, totalerrors, 40);
  AT(card_status, environment, 76);
  AT(card_status, linkstates, 156);
  AT(fcio_status, cards, 44);
  AT(FCIOData, config, 12);
  AT(FCIOData, event, 9656);
  AT(FCIOData, status, 44095880);
  AT(FCIOStateReader, states, 24);
  AT(FCIOStateReader, nconfigs, 40);
  AT(FCIOStateReader, cur_config, 56);
  AT(FCIOStateReader, configs, 72);
}
