// The life map of a chunk of nodes: superposes, corrects, counts and searches planes.
#pragma once

#include <vector>

#include "fatigue/damage_model.hpp"
#include "maps/map_nodes.hpp"
#include "maps/node_result.hpp"
#include "maps/schedule.hpp"

namespace backstress {

// A node is screened if its damage and its stresses are sure to stay below these.
struct Screen {
  double damage = 0.0, stress = 0.0;
};

struct MapJob {
  const Notch& notch;
  const DamageModel& model;
  const MapLoad& load;
  const MapNodes& nodes;  // one on the surface must come in a frame whose z is its normal
  ResponseFamily family{};
  Screen screen{};  // needs prepared channels
  Search search = Search::quick;
  double* event_damages = nullptr;  // (nodes, events): in the counted pass of a schedule

  // A model that needs no strains takes the elastic stresses as they are.
  [[nodiscard]] bool yields(double von_mises) const {
    return model.needs_strain() && von_mises > notch.material.yield_radius;
  }
};

// Fills `results`, (nodes.count). No node affects another's result, beyond rounding.
void map_life(const MapJob& job, NodeResult* results, int threads,
              const Progress::Report& report = {});

// The counted pass of a schedule at one node.
struct NodeDetails {
  std::vector<EventCycle> cycles;
  planes::Plane plane{{}, {}};
  // If the node yields, `history` gets the repeats that are each event's `Block::ends`.
  bool yields = false;
  History history;
};

// For the first node. `details.history` has room for one point.
NodeResult map_details(const MapJob& job, NodeDetails& details,
                       const Progress::Report& report = {});

// A rough measure of each node's damage, which looks at no sample. It needs prepared channels.
std::vector<double> severities(const MapJob& job);

// Every node's counted pass, written to the outputs, states and outcomes of `out`, which have a
// point for each node and `load.steps` steps. Under a periodic load, p counts from the start of
// that pass.
void map_histories(const Notch& notch, const DamageModel& model, const MapLoad& load,
                   const MapNodes& nodes, History out, int threads,
                   const Progress::Report& report = {});

}  // namespace backstress
