/* Built from web/src by `just viewer`. */
"use strict";(()=>{function i(s,t="",...e){let n=document.createElement(s);return t&&(n.className=t),u(n,...e)}function u(s,...t){return s.replaceChildren(...t.filter(e=>!!e)),s}function h(s,t,e=""){
return Object.assign(i("button",e,s),{type:"button",onclick:t})}function b(s,t,e){return Object.assign(s,{id:t,title:e,ariaLabel:e})}function v(s){let t=document.
getElementById(s);if(!t)throw new Error(`the page has no #${s}`);return t}function y(s,t){let e=document.createElementNS("http://www.w3.org/2000/svg",s);for(let[
n,o]of Object.entries(t))e.setAttribute(n,`${o}`);return e}function k(s){let t=new DocumentFragment;for(let e of s)t.append(typeof e=="string"?e:i("span",...e));
return t}var S=s=>s.map(t=>typeof t=="string"?t:t[1]).join(""),j=s=>s.map(t=>i("div","",k(t),`
`)),M=s=>i("span",s.reduction?"badge reduction":"badge rule",s.name),d=s=>s.toLocaleString("en"),D=(s,t)=>`${d(s)} ${t}${s===1?"":"s"}`,T=s=>`var(--series-${s%6}\
)`;var A=[["← →","a step back, or forward"],["p n","the reduction before, or the next"],["Home End","the first state, or the last"],["Space","play or pause"],[
"t","light or dark"],["?","these keys"]];function O({ctrlKey:s,metaKey:t,altKey:e,target:n}){return!(s||t||e||n instanceof Element&&n.closest("[contenteditable]\
, textarea, select, dialog, input:not(#slider)"))}function K(s){let t=([o,r])=>i("tr","",i("td","",...o.split(" ").map(a=>i("kbd","",a))),i("td","",r)),e=h("Clo\
se",()=>n.close()),n=i("dialog","card",i("table","",...s.map(t)),e);return document.body.append(Object.assign(n,{id:"keys",ariaLabel:"Keys"})),document.addEventListener(
"keydown",o=>{o.key==="?"&&O(o)&&n.showModal()}),b(h("?",()=>n.showModal()),"show-keys","Keys (?)")}var x=({rule:s,path:t})=>t?.length?t:s===null?[]:[s];function P(){let{style:s}=document.documentElement,t=s.colorScheme?s.colorScheme==="dark":matchMedia("(prefers-color-scheme: dark)").matches;s.colorScheme=t?"li\
ght":"dark"}var B=()=>b(h("◐",P),"theme","Light or dark (t)");function W(s){let t=s.at(-1);if(!t)return[];let e=new Map,n=[...t.registers.flatMap(l=>l.map??[]),...t.maps],o=z(new Set(n.map(l=>l.name)),e),r=t.registers.map(
(l,p)=>{let g=s.flatMap(F=>F.registers[p]??[]),w=J(l,g,o);return l.map&&e.set(l.map.name,w),w}),a=t.maps.map(l=>{let p=i("div","named",i("code","name",l.name),G(
l,[],o));return e.set(l.name,p),p}),c=a.length>0&&i("div","where",i("h3","","where"),i("div","contents",...a)),m=t.registers.at(-1)?.stack&&r.pop();return[i("di\
v","upper",...r),i("div","lower",m,c)]}function z(s,t){let e=n=>{let o=c=>()=>t.get(n)?.classList.toggle("followed",c),a=h(n,()=>{t.get(n)?.scrollIntoView({block:"\
nearest"}),o(!0)()},"bare name link");return a.onpointerenter=a.onfocus=o(!0),a.onpointerleave=()=>o(a===document.activeElement)(),a.onblur=o(!1),a};return n=>{
let o=new DocumentFragment;for(let r of n){let[a,c]=typeof r=="string"?["",r]:r,l=(a==="name"||a==="redex"?c.split(/([\p{L}\p{N}]+)/u):[c]).map(p=>a&&p&&s.has(p)?
e(p):p);o.append(i("span",a,...l))}return o}}function J({name:s,tree:t,stack:e,map:n},o,r){let a=o.some(p=>p.isChanged),c=i("h3","",i("span","label",s),n&&i("co\
de","name",n.name),a&&i("small","","changed")),m=i("div","contents",t&&i("code","",r(t)),e&&Y(e,o,r),n&&G(n,o,r)),l=i("div",a?"register changed":"register",c,m);
return l.dataset.register=s,l}function Y({lines:s,hidden:t},e,n){let o=X(e).map(({text:r,change:a})=>i("li",`frame ${a}`,i("code","",a==="popped"?S(r):n(r)),a!==
"kept"&&i("small","",a)));return t?o.push(i("li","rest",`and ${D(t,"frame")} more`)):s.every(r=>r.change==="popped")&&o.push(i("li","rest","empty")),i("ol","sta\
ck",...o)}function X(s){let t=[],e=0;for(let r of s.flatMap(a=>a.stack?.lines??[]))r.change==="pushed"?e+=1:r.change==="popped"&&e>0?e-=1:r.change==="popped"&&t.
push(r);let n=s.at(-1)?.stack?.lines.filter(r=>r.change!=="popped")??[],o=({text:r},a)=>({text:r,change:a<e?"pushed":"kept"});return[...t,...n.map(o)]}function G({
rows:s,hidden:t},e,n){if(!s.length)return i("p","rest","empty");let o=e.flatMap(m=>m.map?.rows.filter(l=>l.isNew)??[]),r=new Set(o.map(m=>S(m.key))),a=s.map(({key:m,
value:l})=>i("tr",r.has(S(m))?"new":"",Object.assign(i("th","",n(m)),{scope:"row"}),i("td","",n(l)))),c=t>0&&i("caption","rest",`and ${d(t)} more, not in use he\
re`);return i("table","map",c,i("tbody","",...a))}var Q=240,Z="This is the first state. Press → to take a step.",_=new Map,C=class{constructor(t,e,n){this.machine=t;this.rows=t.rules.map((p,g)=>{let w=h(M(p),
()=>n(g),"bare");return Object.assign(w,{title:`Go to where ${p.name} next fires`,tabIndex:g?-1:0}),w.onkeydown=F=>this.moveFocus(F,g),i("tr","",i("td","",w),i(
"td","",...V(p)))}),this.table=i("div","table",i("table","",...this.rows));let o=i("summary","","Rules"),r=i("details","rules",o,this.table);o.onclick=()=>{_.set(
t.machine,!r.open)},this.rules=r;let a=i("span","title",t.title),c=i("h2","",i("b","",t.machine),a,this.counter),m=i("details","whole",i("summary","","The state\
 in one line"),this.state),l=i("div","more",m,r);this.root=i("section","machine",c,this.registers,this.why,l),this.root.dataset.machine=t.machine,this.root.style.
setProperty("--series",T(e))}machine;root;counter=i("span","step");registers=i("div","registers");why=i("div","why");state=i("code","state");kept=[];rows;table;rules;unfold(t){
this.rules.open=_.get(this.machine.machine)??t}show({steps:t,isWaiting:e,isOver:n}){u(this.registers,...W(t)),u(this.why,...t.flatMap(r=>this.reasons(r))),u(this.
state,k(t.at(-1)?.state??[]));let o=d(t.at(-1)?.number??0);this.counter.textContent=`step ${o}${e?n?", its last":", waiting":""}`,this.root.classList.toggle("wa\
iting",e),this.rows.forEach((r,a)=>{r.classList.toggle("lit",!e&&t.flatMap(x).includes(a))&&(this.table.scrollTop=r.offsetTop-this.table.clientHeight/2)}),this.
registers.querySelectorAll(":scope > *").forEach((r,a)=>{let c=Math.min(r.offsetHeight,Q);this.kept[a]=Math.max(this.kept[a]??0,c),r.style.setProperty("--kept",
`${this.kept[a]}px`)})}reasons(t){return t.rule===null?[i("p","aside",Z)]:[...new Set(x(t))].flatMap(n=>this.machine.rules[n]??[]).map(n=>tt(n,t))}moveFocus(t,e){
let n={ArrowUp:-1,ArrowDown:1}[t.key];n&&(t.preventDefault(),this.rows[e+n]?.querySelector("button")?.focus())}};function V({left:s,right:t,condition:e}){return[
i("span","side",s)," ",i("span","side",`⟼ ${t}`)," ",e&&i("span","side faint",e)]}function tt(s,{metavariables:t=[]}){let e=t.map(([n,o])=>i("div","",i("dt","",
n),i("dd","",k(o))));return i("div","fired",i("code","",i("small","","by the rule "),M(s)," ",...V(s)),e.length>0&&i("dl","metavariables",...e))}var L=200,et=10,R=class{constructor(t){this.go=t}go;list=i("div","lines");root=i("div","listing",this.list);film=null;page=null;position=0;last=0;open(t){this.film=
t,this.page=null}setLast(t){let e=t<this.last;this.last=t,e&&this.page&&this.load(this.page.from)}show(t){this.position=t;let e=t-t%L;e===this.page?.from?this.mark():
this.load(e)}async load(t){let{film:e}=this,n={from:t,lines:[]};this.page=n;let o=await e?.lines(t,t+L+1);if(n!==this.page||!o)return;n.lines=o.slice(0,L).map((c,m)=>this.
line(c,t+m));let r=t>0&&h("Earlier steps",()=>this.go(t-1),"more"),a=o.length>L&&h("Later steps",()=>this.go(t+L),"more");u(this.list,r,...n.lines,a),this.mark()}line({
number:t,rules:e,outline:n,depth:o},r){let a=e.flatMap((l,p)=>l.flatMap(g=>this.film?.machines[p]?.rules[g]??[])),c=i("code","",k(n));c.style.paddingLeft=`${Math.
min(o,et)*.6}ch`;let m=h(i("small","",d(t??r)),()=>this.go(r),"line");return m.append(i("span","fired-rules",...a.map(M)),c),m.tabIndex=-1,m}mark(){let t=this.page?.
lines[this.position-this.page.from];if(!t)return;let e=this.list.querySelector("[aria-current]");e&&Object.assign(e,{ariaCurrent:null,tabIndex:-1}),Object.assign(
t,{ariaCurrent:"step",tabIndex:0}),e&&e===document.activeElement&&t.focus({preventScroll:!0});let{scrollTop:n,clientHeight:o}=this.list,r=t.offsetTop-n;(r<0||r>
o-2*t.offsetHeight)&&(this.list.scrollTop=t.offsetTop-o/3)}};var H=class{legend=Object.assign(i("figcaption"),{id:"legend"});cursor=y("line",{id:"cursor"});image=y("svg",{id:"plot",preserveAspectRatio:"none",role:"img","a\
ria-label":"Depth of the continuation"});root=i("figure","",this.image,this.legend);course={last:0,deepest:0,depths:[]};constructor(t){this.image.onclick=e=>{let{
left:n,width:o}=this.image.getBoundingClientRect();t(Math.round((e.clientX-n)/o*this.course.last))}}draw(t){this.course=t;let e=Math.max(t.deepest,1);this.image.
setAttribute("viewBox",`0 0 1 ${e}`),this.cursor.setAttribute("y2",`${e}`);let n=t.depths.map((o,r)=>{let a=(r-t.depths.length/2)*e*.05,c=(l,p)=>`${p/Math.max(o.
length-1,1)},${e-l+a}`,m=y("polyline",{points:o.map(c).join(" ")});return m.style.stroke=T(r),m});u(this.image,...n,this.cursor),this.root.hidden=t.deepest===0,
u(this.legend,`Depth of the continuation, at most ${d(t.deepest)}`)}mark(t){let e=Math.min(t/Math.max(this.course.last,1),1);for(let n of["x1","x2"])this.cursor.
setAttribute(n,`${e}`)}};var st=1400,nt={first:"M4 3v10M12.5 3.5 7 8l5.5 4.5z",back:"M10.5 3 5.5 8l5 5",play:"M5 3l8 5-8 5z",pause:"M5.5 3v10M10.5 3v10",forward:"M5.5 3l5 5-5 5",last:"M\
12 3v10M3.5 3.5 9 8l-5.5 4.5z"};function U(s){return u(y("svg",{viewBox:"0 0 16 16",class:"icon"}),y("path",{d:nt[s]}))}var $=class{constructor(t,e){this.root=t;
Object.assign(this.slider,{type:"range",min:0,max:0,value:0}),this.slider.oninput=()=>this.go(this.slider.valueAsNumber);let n=i("nav","",...Object.values(this.
buttons),this.slider,this.counter);u(t,n,this.machines),u(e,i("h3","","Every step"),this.listing.root,this.plot.root),document.addEventListener("keydown",o=>this.
press(o))}root;onShow=()=>{};frame=null;isOpen=!0;film=null;columns=[];last=0;wanted=0;loading=null;timer=null;moves={first:()=>this.go(0),back:()=>this.go(this.
position-1),play:()=>this.play(this.timer===null),forward:()=>this.go(this.position+1),last:()=>this.go(this.last)};buttons={first:this.button("first","First (H\
ome)"),back:this.button("back","Back (←)"),play:this.button("play","Play or pause (Space)"),forward:this.button("forward","Forward (→)"),last:this.button("l\
ast","Last (End)")};slider=b(i("input"),"slider","Position in the run");counter=Object.assign(i("span"),{id:"position"});plot=new H(t=>this.go(t));listing=new R(
t=>this.go(t));machines=i("div","machines");get position(){return Math.min(this.wanted,Math.max(this.last,this.frame?.position??0))}open(t,e){this.film=t,this.columns=
t.machines.map((n,o)=>new C(n,o,r=>this.seek({kind:"rule",from:this.position,column:o,rule:r}))),this.frame=null,this.listing.open(t),this.move(e)}conceal(t){this.
isOpen=!t,this.root.classList.toggle("concealed",t),this.showPosition()}setCourse(t){this.last=t.last,this.listing.setLast(t.last),this.plot.draw(t),this.frame&&
this.frame.position>this.last&&this.move(this.last),this.showPosition()}go(t){this.play(!1),this.move(t)}play(t){this.timer!==null&&clearInterval(this.timer),t&&
this.frame&&this.position>=this.last&&this.move(0);let e=()=>{this.frame&&(this.move(this.position+1),this.wanted>=this.last&&this.play(!1))};this.timer=t?window.
setInterval(e,st):null,u(this.buttons.play,U(t?"pause":"play")).ariaPressed=`${t}`}async seek(t){let e=this.film,n=await e?.find(t);typeof n=="number"&&e===this.
film&&this.go(n)}async move(t){this.wanted=Math.max(t,0);let e=this.film;if(!e||this.loading===e)return;this.loading=e;let n;do{n=this.wanted;let o=await e.frame(
n);if(e!==this.film)return;o&&this.show(o),n===this.wanted&&(n=this.wanted=this.frame?.position??0)}while(n!==this.wanted);this.loading=null}show(t){let e=!this.
frame;e&&this.mount(),this.frame=t,t.cells.forEach((n,o)=>{this.columns[o]?.show(n)}),this.showPosition(),this.listing.show(t.position),this.onShow(t,e)}mount(){
let t=this.columns.map(o=>o.root);u(this.machines,...t).dataset.count=`${t.length}`,this.machines.classList.toggle("crowded",t.length>3);let e=t[0]?.offsetTop===
t.at(-1)?.offsetTop,n=matchMedia("(min-width: 48rem)").matches;for(let o of this.columns)o.unfold(e&&n)}showPosition(){if(!this.frame)return;let{position:t}=this.
frame,e=Math.max(this.last,t);Object.assign(this.slider,{max:e,value:this.position}),this.counter.textContent=this.count(this.frame,e),this.buttons.first.ariaDisabled=
this.buttons.back.ariaDisabled=`${t===0}`,this.buttons.last.ariaDisabled=this.buttons.forward.ariaDisabled=`${t===e}`,this.plot.mark(t)}count({position:t,cells:e},n){
let o=e[0]?.steps.at(-1)?.number??0;if(e.length>1)return`${d(t)} / ${d(n)}`;let r=this.isOpen&&o===t?` of ${d(n)}`:"";return`step ${d(o)}${r}`}button(t,e){return b(
h(U(t),this.moves[t]),t,e)}press(t){let e=t.target instanceof Element?t.target:document.body;if(!O(t))return;let n=l=>()=>this.seek({kind:"reduction",from:this.
position,forward:l}),o={Home:this.moves.first,ArrowLeft:this.moves.back,p:n(!1)},r={ArrowRight:this.moves.forward,End:this.moves.last," ":e.closest("button, sum\
mary")?void 0:this.moves.play,n:n(!0)},a=this.root.checkVisibility(),m={t:P,...a&&o,...a&&this.isOpen&&r}[t.key];m&&t.preventDefault(),m?.()}};var I=v("run").textContent.trim().split(`
`),{source:q,machines:E}=JSON.parse(I[0]??""),it=JSON.parse(I.at(-1)??""),f=[];for(let s of I.slice(1,-1)){let t=JSON.parse(s);f.push(t.map((e,n)=>ot(e,f.at(-1)?.[n])))}
E.forEach((s,t)=>{let e=f.findLastIndex(n=>!n[t]?.isWaiting);for(let n of f.slice(e+1))Object.assign(n[t]??{},{isOver:!0})});function ot(s,t){let e=t?.steps.at(
-1);if(t&&!s.length)return{...t,isWaiting:!0};let n=e?e.number+1:0;return s.forEach((o,r)=>{o.number??=n+r}),{steps:s,isWaiting:!1}}var N=s=>s&&!s.isWaiting?s.steps.
flatMap(t=>x(t)):[];function rt(s){let{number:t,outline:e=[],depth:n=0}=s[0]?.steps.at(-1)??{};return{...s.length===1&&{number:t},rules:s.map(N),outline:e,depth:n}}
function at(s){let t=[...f.keys()],e=t.slice(s.from+1);if(s.kind==="rule")return[...e,...t].find(o=>N(f[o]?.[s.column]).includes(s.rule))??null;let n=o=>E.some(
({rules:r},a)=>N(f[o]?.[a]).some(c=>r[c]?.reduction));return s.forward?e.find(n)??f.length-1:t.slice(0,s.from).findLast(n)??0}var lt={machines:E,async frame(s){
let t=Math.min(s,f.length-1),e=f[t];return e?{position:t,cells:e}:null},lines:async(s,t)=>f.slice(s,t).map(rt),find:async s=>at(s)};document.title=`${E.map(s=>s.
machine).join(", ")}: ${q.slice(0,60)}`;v("source").textContent=q;v("source").after(K(A),B());u(v("summary"),...j(it));if(f.length){let s=new $(v("viewer"),v("t\
race")),t=()=>Math.round(Number(location.hash.slice(1)))||0,e=E.map((o,r)=>f.map(a=>a[r]?.steps.at(-1)?.depth??0)),n=e.flat().reduce((o,r)=>Math.max(o,r),0);s.setCourse(
{last:f.length-1,deepest:n,depths:e}),s.open(lt,t()),window.onhashchange=()=>s.go(t())}})();
