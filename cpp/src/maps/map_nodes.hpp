// The local stresses and strains of a mesh's nodes, in the pass of the load that is counted.
#pragma once

#include <cstddef>
#include <functional>
#include <vector>

#include "fatigue/repeated_life.hpp"
#include "notches/notch.hpp"

namespace backstress {

class Channels;
struct Event;

// What all nodes share.
struct MapLoad {
  std::size_t steps = 0;
  std::size_t cases = 0;
  const double* channels = nullptr;    // (steps, cases); null if each case is one step
  bool periodic = true;                // else the load is run once
  const Channels* prepared = nullptr;  // the same channels, for long loads and for screening
  // Of a schedule, which is periodic. `channels` and `prepared` then have these joined once.
  const std::vector<Event>* events = nullptr;
};

struct MapNodes {
  std::size_t count = 0;
  const double* stress = nullptr;         // (count, cases, 6)
  const double* static_stress = nullptr;  // (count, 6)
  const double* normals = nullptr;        // (count, 3): of unit length, or zero inside
  const double* strain = nullptr;         // (count, steps, 6) if the steps are elastoplastic

  [[nodiscard]] bool on_surface(std::size_t node) const {
    const double* normal = normals + 3 * node;
    return normal[0] != 0.0 || normal[1] != 0.0 || normal[2] != 0.0;
  }
};

// One node's pass. The memory is used again from node to node.
struct NodeHistory {
  std::vector<double> stress, strain, plastic_strain;  // (steps, 6)
  std::vector<double> p, f_np;                         // (steps)
  std::vector<double> state;                           // with this pass's moment
  Outcome outcome;                                     // as NotchGroup's
};

// Under one channel and no static stress, nodes differ only in the direction and the size of their
// deviator. This is the response along that direction, for a rising series of sizes. Under a
// periodic load it has two passes, and the material must be stable.
struct ResponseFamily {
  std::size_t count = 0;
  const double* sizes = nullptr;  // (count): von Mises stress for a unit of the channel
  const double* responses =
      nullptr;                    // (count, passes, steps, 2): residual stress and plastic strain
  const double* peaks = nullptr;  // (count): peak plastic strain
  const bool* trusted = nullptr;  // (count): whether to interpolate from here to the next

  // The member below this size, or `count` if the node must be integrated.
  [[nodiscard]] std::size_t find(double size) const;
};

class NodeSolver {
 public:
  NodeSolver(const Notch& settings, const MapLoad& shared, const MapNodes& mesh)
      : notch(settings), load(shared), nodes(mesh) {}

  // The largest von Mises pseudo-stress, or infinity. The von Mises stress is convex, so a node
  // whose samples lie within the yield radius stays elastic between them too.
  [[nodiscard]] double peak_stress(std::size_t node) const;
  // The von Mises stress of the first load case.
  [[nodiscard]] double unit_size(std::size_t node) const;

  // Each fills `history` with the counted pass of a node: by Hooke's law, from the members of a
  // family (in their `pass`, 0 or 1), or from the strains that were given.
  void keep_elastic(std::size_t node, NodeHistory& history) const;
  void interpolate(std::size_t node, const ResponseFamily& family, std::size_t pass,
                   NodeHistory& history) const;
  void read_elastoplastic(std::size_t node, NodeHistory& history) const;
  // Corrects the `count` nodes whose indices are in `group`, at most `lanes_for` the load, for one
  // pass. Fills one of `histories` for each. Returns false if the run was called off.
  bool integrate(const std::size_t* group, std::size_t count, NodeHistory* histories,
                 Progress& progress) const;

  // The same for a periodic load, until the life is spent. `finish` gets each node's counted pass.
  // If the load repeats itself, that pass is one period, but `life.damage` is for the whole load.
  using Finish = std::function<void(std::size_t node, const CountedPass& counted)>;
  void repeat(const std::size_t* group, std::size_t count, const LifeRun& run,
              const Finish& finish) const;

  // Runs one node under a pass of its pseudo-stress, repeated or once as the load is. `run` has a
  // counter.
  void run_pass(std::size_t node, Pass& pass, const LifeRun& run, const Finish& finish) const;

 private:
  // A node after its static stress.
  struct Start {
    Values saved;  // as by NotchGroup::save
    Outcome outcome;
    double stress = 0.0;  // von Mises

    void add_to(RepeatedLife& life) const;
  };

  void clear(NodeHistory& history) const;
  void superpose(std::size_t node, std::vector<double>& stress) const;
  HeldStress held(std::size_t node, const double* pseudo_stress, std::size_t steps) const;
  std::vector<Start> apply_static(const std::size_t* group, std::size_t count,
                                  Progress& progress) const;

  const Notch& notch;
  const MapLoad& load;
  const MapNodes& nodes;
};

}  // namespace backstress
