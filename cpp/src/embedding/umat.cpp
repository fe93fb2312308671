// The UMAT goes on from the STRESS that it is given, not from STRAN, so that it honours an initial
// stress and the solver's own rotation of it.
#include "backstress/umat.h"

#include <algorithm>
#include <cstdio>

#include "embedding/host.hpp"
#include "embedding/props.hpp"
#include "embedding/rotation.hpp"
#include "embedding/statev.hpp"
#include "embedding/update.hpp"
#include "material/stored_state.hpp"

namespace backstress {
namespace {

constexpr double cutback = 0.25;
constexpr double max_increment = 0.5;
constexpr int max_record = stored::size(max_backstresses);

// The first NDI direct components, and then the first NSHR of 12, 13 and 23.
Components components_of(int ndi, int nshr) {
  Components components;
  for (int k = 0; k < ndi; ++k) components.place[components.count++] = k;
  for (int k = 0; k < nshr; ++k) components.place[components.count++] = 3 + k;
  return components;
}

void unpack(const Model& model, const double* variables, const Rotation& rotation, double* record) {
  std::fill_n(record, stored::backstresses, 0.0);
  record[stored::p] = variables[statev::p];
  record[stored::f_np] = variables[statev::f_np];
  write_vector(rotation(strain_deviator(read_vector<6>(variables + statev::plastic_strain))),
               record + stored::plastic_strain);
  for (int i = 0; i < model.backstress_count; ++i) {
    write_vector(rotation(stress_deviator(read_vector<6>(variables + statev::backstress(i)))),
                 record + stored::size(i));
  }
  if (has_polarization(model)) {
    write_vector(rotation(read_vector<15>(variables + statev::polarization(model))),
                 record + stored::polarization);
  }
}

void pack(const Model& model, const double* record, double* variables) {
  variables[statev::p] = record[stored::p];
  variables[statev::f_np] = record[stored::f_np];
  write_vector(strain_tensor(read_vector<5>(record + stored::plastic_strain)),
               variables + statev::plastic_strain);
  for (int i = 0; i < model.backstress_count; ++i) {
    write_vector(stress_tensor(read_vector<5>(record + stored::size(i))),
                 variables + statev::backstress(i));
  }
  if (has_polarization(model)) {
    std::copy_n(record + stored::polarization, 15, variables + statev::polarization(model));
  }
}

Tensor elastic_strain(const Model& model, const Tensor& stress) {
  const bool is_strain[6] = {};
  return Control(model, is_strain).strain(stress, Tensor::zero());
}

// The mean of 1 − exp(−x·t) over 0 ≤ t ≤ 1, as a share of its last value.
double mean_share(double x) { return x < 1e-3 ? 0.5 + x / 12.0 : -1.0 / std::expm1(-x) - 1.0 / x; }

// ∫ σ:dε_pl = ∫ (S + β·n) dp. Each backstress is taken to approach its end as Chaboche's does.
double plastic_work(const Model& model, const double* old_record, const double* new_record) {
  const double flow = new_record[stored::p] - old_record[stored::p];
  if (flow <= 0.0) return 0.0;
  State<double, 5> from;
  State<double, 5> to;
  read_state(model, old_record, from);
  read_state(model, new_record, to);
  Deviator centre = Deviator::zero();
  for (int i = 0; i < model.backstress_count; ++i) {
    const double share = mean_share(model.backstresses[i].recall * flow);
    centre += from.packs[i] + share * (to.packs[i] - from.packs[i]);
  }
  const auto mean_done = [&](double rate) {
    return 1.0 - exp(-rate * from.p) * (1.0 + mean_share(rate * flow) * std::expm1(-rate * flow));
  };
  const double radius = model.yield_radius + model.voce_growth * mean_done(model.voce_rate) -
                        model.voce_drop * mean_done(model.voce_drop_rate);
  return radius * flow + (2.0 / 3.0) * dot(centre, to.plastic_strain - from.plastic_strain);
}

// The integrator keeps a stress on the yield surface, but must start on it or inside.
bool starts_outside(const Update& job, const double* given, const double* variables) {
  if (variables[statev::p] != 0.0) return false;
  Tensor relative = Tensor::zero();
  for (int k = 0; k < job.components.count; ++k) relative[job.components.place[k]] = given[k];
  for (int i = 0; i < job.model->backstress_count; ++i) {
    relative -= read_vector<6>(variables + statev::backstress(i));
  }
  return norm(stress_deviator(relative)) > 1.001 * job.model->yield_radius;
}

// The arguments that the UMAT uses.
struct Call {
  double* stress;
  double* variables;
  double* ddsdde;
  double* sse;
  double* spd;
  const double* dstran;
};

// Returns false, with nothing written, if the step fails.
bool step(const Call& call, Update job, const Rotation& rotation) {
  const Model& model = *job.model;
  const int count = job.components.count;
  const int* place = job.components.place;
  double old_record[max_record];
  unpack(model, call.variables, rotation, old_record);
  Tensor stress = Tensor::zero();
  for (int k = 0; k < count; ++k) stress[place[k]] = call.stress[k];
  const Tensor start = elastic_strain(model, stress) +
                       strain_tensor(read_vector<5>(old_record + stored::plastic_strain));
  write_vector(stress, old_record + stored::stress);
  write_vector(start, old_record + stored::strain);

  double strain[6];
  for (int k = 0; k < count; ++k) {
    if (!(abs(call.dstran[k]) <= max_increment)) return false;
    strain[k] = start[place[k]] + call.dstran[k];
  }
  double new_record[max_record];
  double tangent[36];
  job.max_strain = 1e6;  // with large displacements only the increments are small
  job.strain = strain;
  job.old_states = old_record;
  job.new_states = new_record;
  job.stress = call.stress;
  job.tangent = tangent;
  if (update(best_isa(), job, 0, 1).fault != UpdateFault::none) return false;

  pack(model, new_record, call.variables);
  for (int i = 0; i < count; ++i) {
    for (int j = 0; j < count; ++j) call.ddsdde[i + j * count] = tangent[i * count + j];
  }
  stress = read_vector<6>(new_record + stored::stress);
  *call.sse = 0.5 * dot(stress, elastic_strain(model, stress));
  *call.spd += plastic_work(model, old_record, new_record);
  return true;
}

// A solver may factorise the matrix before it looks at PNEWDT.
void write_elastic_tangent(const Model& model, const Components& components, double* ddsdde) {
  bool is_strain[6] = {};
  for (int k = 0; k < components.count; ++k) is_strain[components.place[k]] = true;
  const Control control(model, is_strain);
  for (int j = 0; j < components.count; ++j) {
    const Tensor column = control.stress(Tensor::unit(components.place[j]), Tensor::zero());
    for (int i = 0; i < components.count; ++i) *ddsdde++ = column[components.place[i]];
  }
}

// Abaqus passes a large PNEWDT, and CalculiX a negative one.
void ask_for_cutback(double* pnewdt) {
  if (!(*pnewdt > 0.0 && *pnewdt < cutback)) *pnewdt = cutback;
}

}  // namespace
}  // namespace backstress

#if defined(BACKSTRESS_GNU_EXTENSIONS)
#pragma GCC diagnostic ignored "-Wunused-parameter"  // the convention fixes all 37
#endif

void backstress_umat(BACKSTRESS_UMAT_PARAMETERS) {  // NOLINT(misc-unused-parameters)
  using namespace backstress;
  const HoldFloatingPointExceptions hold;
  // No shorter increment cures bad input, so the solver stops, and its log says why.
  const auto refuse = [&](const char* what, const char* why) {
    if (*npt <= 1) std::fprintf(stderr, "backstress UMAT, element %d: %s: %s.\n", *noel, what, why);
    ask_for_cutback(pnewdt);
  };
  if (*ndi < 1 || *ndi > 3 || *nshr < 0 || *nshr > 3 || *ntens != *ndi + *nshr) {
    refuse("NDI, NSHR and NTENS", "they must be 1 to 3, 0 to 3, and the sum of the two");
    return;
  }
  // Nothing depends on temperature, and no heat is made.
  *rpl = *drpldt = 0.0;
  std::fill_n(ddsddt, *ntens, 0.0);
  std::fill_n(drplde, *ntens, 0.0);

  Model model;
  Update job;
  job.model = &model;
  job.components = components_of(*ndi, *nshr);
  if (const char* fault = props::read(props, *nprops, model, job.tolerance)) {
    for (int k = 0; k < *ntens * *ntens; ++k) ddsdde[k] = k % (*ntens + 1) == 0 ? 1.0 : 0.0;
    refuse("PROPS, which `backstress card` writes", fault);
    return;
  }

  const Rotation rotation(drot, *nshr < 2);
  if (*nstatv < statev::size(model)) {
    char advice[48];
    std::snprintf(advice, sizeof advice, "*DEPVAR must be at least %d", statev::size(model));
    refuse("NSTATV", advice);
  } else if (!rotation.is_rigid()) {
    refuse("DROT", "it is not a rotation");
  } else if (starts_outside(job, stress, statev)) {
    refuse("STRESS", "the initial stress is outside the yield surface; give backstresses with it");
  } else if (step({stress, statev, ddsdde, sse, spd, dstran}, job, rotation)) {
    return;
  }
  ask_for_cutback(pnewdt);
  write_elastic_tangent(model, job.components, ddsdde);
}

#define BACKSTRESS_UMAT_ALIAS(name)                                                            \
  extern "C" BACKSTRESS_API void name(BACKSTRESS_UMAT_PARAMETERS) {                            \
    backstress_umat(stress, statev, ddsdde, sse, spd, scd, rpl, ddsddt, drplde, drpldt, stran, \
                    dstran, time, dtime, temp, dtemp, predef, dpred, cmname, ndi, nshr, ntens, \
                    nstatv, props, nprops, coords, drot, pnewdt, celent, dfgrd0, dfgrd1, noel, \
                    npt, layer, kspt, jstep, kinc);                                            \
  }

BACKSTRESS_UMAT_ALIAS(umat_)
BACKSTRESS_UMAT_ALIAS(UMAT)
